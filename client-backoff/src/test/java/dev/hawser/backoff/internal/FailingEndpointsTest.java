package dev.hawser.backoff.internal;

import static dev.hawser.backoff.internal.ClockMath.MILLISECOND;
import static dev.hawser.backoff.internal.ClockMath.SECOND;
import static dev.hawser.backoff.internal.Ticket.UNLIMITED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.backoff.internal.Ticket.Outcome;
import dev.hawser.backoff.internal.Ticket.State;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailingEndpointsTest {

    private static final int SOUND = 0;
    private static final int BROKEN = -1;

    private final FailingEndpoints failing = new FailingEndpoints();
    private final AdmissionController controller = new AdmissionController(true, 0);
    private long now;

    private boolean report(int endpoint, Outcome outcome) {
        return failing.explains(new Ticket(controller, endpoint, 0, UNLIMITED, UNLIMITED), outcome);
    }

    private void failEveryOtherCall(Outcome outcome) {
        for (int i = 0; i < 20; i++) {
            report(SOUND, Outcome.ANSWERED);
            report(BROKEN, outcome);
        }
    }

    @Test
    void anEndpointIsFailingUntilItsFirstAnswer() {
        failEveryOtherCall(Outcome.REJECTED);
        assertThat(report(BROKEN, Outcome.REJECTED)).isTrue();
        assertThat(report(SOUND, Outcome.REJECTED)).isFalse();

        report(BROKEN, Outcome.ANSWERED);

        assertThat(failing.contains(BROKEN)).isFalse();
    }

    @Test
    void rejectionsOfAnEndpointThatGivesErrorsStillCountAsLoad() {
        failEveryOtherCall(Outcome.ERROR);

        assertThat(report(BROKEN, Outcome.REJECTED)).isFalse();
        assertThat(failing.contains(BROKEN)).isTrue();
    }

    @Test
    void anOutageIsNoEndpointsFault() {
        IntStream.range(0, 100).forEach(i -> report(i % 2, Outcome.ANSWERED));

        assertThat(IntStream.range(0, 1000).filter(i -> report(i % 2, Outcome.REJECTED)))
                .isEmpty();
    }

    @Test
    void overloadIsSeldomTakenForAnEndpointsFault() {
        var random = new SplittableRandom(1);

        long explained = IntStream.range(0, 100_000)
                .filter(i -> report(random.nextInt(10), random.nextInt(10) < 8 ? Outcome.REJECTED : Outcome.ANSWERED))
                .count();

        assertThat(explained).isLessThan(100);
    }

    @Test
    void onlySoManyEndpointsAreRemembered() {
        failEveryOtherCall(Outcome.REJECTED);

        IntStream.rangeClosed(1, 63).forEach(endpoint -> report(endpoint, Outcome.ERROR));
        assertThat(failing.contains(BROKEN)).isTrue();
        report(64, Outcome.ERROR);
        assertThat(failing.contains(BROKEN)).isFalse();
    }

    @Test
    void attemptsThatARateLimitDoesNotCountSkipThePacingButNotThePool() {
        paceBehindAGapThatIgnoresErrors();
        controller.setCeiling(2, now);
        Ticket paced = enter(SOUND);

        Ticket first = enter(BROKEN);
        Ticket second = enter(BROKEN);
        Ticket third = enter(BROKEN);

        assertThat(new State[] {paced.state(), first.state(), second.state(), third.state()})
                .containsExactly(State.WAITING, State.ADMITTED, State.ADMITTED, State.WAITING);
        assertThat(controller.status(now).inFlight()).isEqualTo(2);
        for (Ticket ticket : new Ticket[] {paced, third, first, second}) {
            ticket.cancel(now);
        }
        assertThat(controller.isIdle()).isTrue();
    }

    /** Plays a server that demands 20 ms between sound calls, until a paced attempt has just been answered. */
    private void paceBehindAGapThatIgnoresErrors() {
        long acceptedAt = -SECOND;
        for (int call = 0; call < 10_000; call++) {
            now += 2 * MILLISECOND;
            boolean paced = Double.isFinite(controller.status(now).rate());
            Ticket ticket = enter(call % 7 == 0 ? BROKEN : SOUND);
            if (ticket.state() == State.WAITING) {
                ticket.cancel(now);
            } else if (ticket.endpoint == BROKEN) {
                ticket.answeredWithError(now);
            } else if (now - acceptedAt < 20 * MILLISECOND) {
                ticket.rateLimited(0, now);
            } else {
                acceptedAt = now;
                ticket.answered(now);
                if (paced && call > 2000) {
                    return;
                }
            }
        }
        throw new AssertionError("The attempts were never paced");
    }

    private Ticket enter(int endpoint) {
        return controller.enter(endpoint, UNLIMITED, 30 * SECOND, UNLIMITED, now);
    }
}
