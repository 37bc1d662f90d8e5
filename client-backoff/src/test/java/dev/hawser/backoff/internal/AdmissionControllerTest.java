package dev.hawser.backoff.internal;

import static dev.hawser.backoff.internal.ClockMath.MILLISECOND;
import static dev.hawser.backoff.internal.ClockMath.SECOND;
import static dev.hawser.backoff.internal.Ticket.UNLIMITED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.backoff.internal.Ticket.State;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class AdmissionControllerTest {

    /** The clock wraps around during each test. */
    private long now = Long.MAX_VALUE - SECOND / 10;

    private final AdmissionController controller = new AdmissionController(true, now);

    private Ticket enter(long timeLeft) {
        return controller.enter(0, timeLeft, 30 * SECOND, timeLeft, now);
    }

    private void pause(long retryAfter) {
        IntStream.range(0, 3).forEach(i -> enter(UNLIMITED).rejected(retryAfter, now));
    }

    @Test
    void aWaiterIsShedWhenAnAnswerWouldNoLongerComeInTime() {
        controller.setCeiling(1, now);
        Ticket first = enter(UNLIMITED);
        now += 300 * MILLISECOND;
        first.answered(now);
        enter(UNLIMITED);

        Ticket waiter = enter(SECOND);

        assertThat(waiter.poll(now + 699 * MILLISECOND)).isEqualTo(State.WAITING);
        assertThat(waiter.poll(now + 700 * MILLISECOND)).isEqualTo(State.SHED);
    }

    @Test
    void callsWithAndWithoutADeadlineTakeTurnsOnceOneIsShed() {
        controller.setCeiling(1, now);
        Ticket holder = enter(UNLIMITED);
        Ticket doomed = enter(SECOND);
        Ticket firstPatient = enter(UNLIMITED);
        Ticket secondPatient = enter(UNLIMITED);
        Ticket older = enter(9 * SECOND);
        Ticket newer = enter(9 * SECOND);
        now += 950 * MILLISECOND;
        assertThat(doomed.poll(now)).isEqualTo(State.SHED);

        for (Ticket next : new Ticket[] {newer, firstPatient, older, secondPatient}) {
            assertThat(next.state()).isEqualTo(State.WAITING);
            holder.cancel(now);
            assertThat(next.state()).isEqualTo(State.ADMITTED);
            holder = next;
        }
    }

    @Test
    void aSecondReportFreesNoSecondPlace() {
        controller.setCeiling(1, now);
        Ticket first = enter(UNLIMITED);
        enter(UNLIMITED);
        Ticket third = enter(UNLIMITED);

        first.answered(now);
        first.cancel(now);

        assertThat(third.state()).isEqualTo(State.WAITING);
        assertThat(controller.isOverloaded(now)).isTrue();
    }

    @Test
    void aWaiterThatLeavesHandsOnTheDutyToLookAgain() {
        pause(2 * SECOND);
        Ticket first = enter(UNLIMITED);
        Ticket second = enter(UNLIMITED);
        var told = new AtomicInteger();
        second.onChange(told::incrementAndGet);

        first.cancel(now);

        assertThat(told).hasValue(1);
        assertThat(second.lookAgainAt()).isEqualTo(now + SECOND / 2);
        assertThat(second.poll(second.lookAgainAt())).isEqualTo(State.ADMITTED);
    }

    @Test
    void aNeedlessPauseEndsAtItsFirstTrialAndIsNotRepeatedSoon() {
        pause(3600 * SECOND);
        Ticket trial = enter(UNLIMITED);
        now += SECOND;
        assertThat(trial.poll(now)).isEqualTo(State.ADMITTED);

        trial.answered(now);
        IntStream.range(0, 100).forEach(i -> enter(UNLIMITED).rejected(3600 * SECOND, now));

        assertThat(controller.status(now).paused()).isFalse();
    }

    @Test
    void aTrialThatIsAnsweredDuringTheNextPauseEndsThatToo() {
        pause(SECOND);
        now += SECOND / 4;
        Ticket slowTrial = enter(UNLIMITED);
        now += SECOND;
        // The trial's place in the run counts as accepted, so the next pause takes a longer run.
        for (int i = 0; i < 100 && !controller.status(now).paused(); i++) {
            enter(UNLIMITED).rejected(SECOND, now);
        }
        assertThat(controller.status(now).paused()).isTrue();

        slowTrial.answered(now);

        assertThat(controller.status(now).paused()).isFalse();
    }

    @Test
    void aLimitGrowsByTimeWhenNothingIsHeard() {
        IntStream.range(0, 3).mapToObj(i -> enter(SECOND)).toList().forEach(t -> t.timedOut(now + SECOND));
        now += SECOND;
        enter(UNLIMITED);
        Ticket waiter = enter(UNLIMITED);
        assertThat(waiter.state()).isEqualTo(State.WAITING);

        assertThat(waiter.poll(now + SECOND)).isEqualTo(State.ADMITTED);
    }

    @Test
    @Timeout(30)
    void threadsNeitherPassTheCeilingNorLoseAWakeUp() throws InterruptedException {
        controller.setCeiling(2, now);
        var inFlight = new AtomicInteger();
        var most = new AtomicInteger();
        Runnable caller = () -> IntStream.range(0, 1000).forEach(i -> {
            Ticket ticket = enter(UNLIMITED);
            var changed = new Semaphore(0);
            ticket.onChange(changed::release);
            if (i % 5 != 0) {
                while (ticket.poll(now) == State.WAITING) {
                    changed.acquireUninterruptibly();
                }
                most.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
                Thread.onSpinWait();
                inFlight.decrementAndGet();
            }
            ticket.cancel(now);
        });
        var threads = IntStream.range(0, 6).mapToObj(i -> new Thread(caller)).toList();
        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }

        assertThat(most.get()).isBetween(1, 2);
        assertThat(controller.isIdle()).isTrue();
    }
}
