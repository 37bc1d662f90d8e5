package dev.hawser.pool;

import static dev.hawser.pool.TestPool.entryOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.pool.TestPool.Entry;
import dev.hawser.testing.FakeClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class InspectionTest {

    private final FakeClock clock = new FakeClock();
    private final TestPool pool = new TestPool(2, 3, clock::nanoTime);

    @Test
    void aDescriptionNamesTheLimitTheCountsAndTheOldestHolder() {
        pool.take("b").setHolder("GET /oldest");
        clock.advance(Duration.ofMinutes(4));
        pool.take("a").setHolder("GET /older");
        clock.advance(Duration.ofSeconds(5));
        pool.take("a").setHolder("GET /new");
        assertThat(List.of(pool.ask("a"), pool.ask("c"))).noneMatch(Future::isDone);

        assertThat(pool.isTotalLimitReached("a")).isFalse();
        assertThat(pool.describe("a"))
                .isEqualTo("2 of 2 leased for the route, 1 waiting, oldest lease 5 s (GET /older)");
        assertThat(List.of("b", "c", "unknown")).allMatch(pool::isTotalLimitReached);
        assertThat(pool.describe("c")).isEqualTo("3 of 3 leased in total, 2 waiting, oldest lease 4 min (GET /oldest)");
    }

    @Test
    void aReleaseForgetsTheHolder() {
        Entry entry = pool.take("a");
        entry.setHolder("GET /x");
        clock.advance(Duration.ofMinutes(1));
        pool.release(entry, true);
        assertThat(pool.describe("a")).isEqualTo("0 of 2 leased for the route, 0 waiting");

        pool.take("a");
        assertThat(pool.describe("a")).endsWith("oldest lease 0 ms");
    }

    @Test
    void visitorsSeeTheirKindOfEntry() {
        Entry leased = pool.take("a");
        Entry idle = pool.idle("a", null);
        List<Entry> seen = new ArrayList<>();

        pool.enumLeased(seen::add);
        pool.enumAvailable(seen::add);

        assertThat(seen).containsExactly(leased, idle);
        assertThat(pool.tryLease("a", null)).isSameAs(idle);
    }

    @Test
    void anEntryIsLeasedOnlyAfterItsVisit() {
        pool.take("a");
        Entry idle = pool.idle("a", null);
        List<Future<Entry>> leases = new ArrayList<>();

        pool.enumAvailable(entry -> {
            leases.add(pool.ask("a"));
            assertThat(leases.get(0)).isNotDone();
        });

        assertThat(entryOf(leases.get(0))).isSameAs(idle);
    }

    @Test
    void anEntryThatAVisitorClosesLeavesThePool() {
        pool.idle("a", null);

        pool.enumAvailable(Entry::close);

        assertThat(pool.getRoutes()).isEmpty();
    }
}
