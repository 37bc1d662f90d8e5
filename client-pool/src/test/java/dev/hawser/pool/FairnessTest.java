package dev.hawser.pool;

import static dev.hawser.pool.TestPool.entryOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.pool.TestPool.Entry;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.LeakCheck;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(LeakCheck.class)
class FairnessTest {

    private static final Duration PATIENCE = Duration.ofNanos(Waiter.PATIENCE_NANOS);

    private final FakeClock clock = new FakeClock();
    private final TestPool pool = new TestPool(2, 2, clock::nanoTime);

    @Test
    void waitersAreServedInOrderAcrossRoutesThatHaveNoConnection() {
        pool.setMaxTotal(1);
        Entry entry = pool.take("a");
        List<Future<Entry>> leases = List.of(pool.ask("b"), pool.ask("a"), pool.ask("a"), pool.ask("c"), pool.ask("b"));

        for (Future<Entry> lease : leases) {
            assertThat(lease).isNotDone();
            pool.release(entry, true);
            entry = entryOf(lease);
        }
        assertThat(pool.peer.peak()).isEqualTo(1);
    }

    @Test
    void aBusyRouteKeepsItsConnectionOnlyBriefly() {
        Entry busy = pool.take("busy");
        pool.take("slow");
        Future<Entry> rival = pool.ask("slow");

        Future<Entry> soonAfter = pool.ask("busy");
        pool.release(busy, true);
        assertThat(entryOf(soonAfter)).isSameAs(busy);

        clock.advance(PATIENCE);
        Future<Entry> longAfter = pool.ask("busy");
        pool.release(busy, true);
        assertThat(rival).isDone();
        assertThat(longAfter).isNotDone();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b"})
    void anOverdueThreadIsNotOvertaken(String route) throws Exception {
        pool.take("a");
        Entry held = pool.take("a");
        Background<Entry> waiter = Background.blocked(() -> pool.await(route));
        clock.advance(PATIENCE);

        pool.release(held, true);

        assertThat(pool.tryLease("a", null)).isNull();
        assertThat(waiter.result().getRoute()).isEqualTo(route);
    }

    @ParameterizedTest
    @CsvSource({"0, 20", "80, 20", "200, 50", "400, 100", "1000, 100"})
    void aLongQueueMakesAWaiterMorePatientUpToALimit(int ahead, int millis) {
        Entry busy = pool.take("busy");
        pool.take("slow");
        List<Future<Entry>> earlier =
                Stream.generate(() -> pool.ask("slow")).limit(ahead).toList();
        Future<Entry> rival = pool.ask("slow");
        earlier.forEach(lease -> lease.cancel(false));

        clock.advance(Duration.ofMillis(millis).minusNanos(1));
        Future<Entry> justInTime = pool.ask("busy");
        pool.release(busy, true);
        assertThat(entryOf(justInTime)).isSameAs(busy);

        clock.advance(Duration.ofNanos(1));
        Future<Entry> tooLate = pool.ask("busy");
        pool.release(busy, true);
        assertThat(rival).isDone();
        assertThat(tooLate).isNotDone();
    }

    @Test
    void aThreadThatWasOvertakenGetsTheEntryOnceItStaysIdle() throws Exception {
        pool.take("a");
        Entry held = pool.take("a");
        Background<Entry> waiter = Background.blocked(() -> pool.await("a"));

        pool.release(held, true);
        for (int i = 0; i < 10_000 && pool.tryLease("a", null) != null; i++) {
            pool.release(held, true);
        }

        assertThat(waiter.result()).isSameAs(held);
    }

    @Test
    void twoReleasesServeTwoThreads() throws Exception {
        List<Entry> held = List.of(pool.take("a"), pool.take("a"));
        Background<Entry> first = Background.blocked(() -> pool.await("a"));
        Background<Entry> second = Background.blocked(() -> pool.await("a"));

        held.forEach(entry -> pool.release(entry, true));

        assertThat(List.of(first.result(), second.result())).hasSameElementsAs(held);
    }

    @Test
    void aWaiterKeepsItsTurnWhenItsEntryFailsValidation() {
        pool.take("a");
        Entry held = pool.take("a");
        Future<Entry> first = pool.ask("a");
        Future<Entry> second = pool.ask("a");
        pool.validator = entry -> false;

        pool.release(held, true);

        assertThat(entryOf(first)).isNotSameAs(held);
        assertThat(second).isNotDone();
        assertThat(pool.peer.peak()).isEqualTo(2);
    }
}
