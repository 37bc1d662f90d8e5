package dev.hawser.backoff;

import static dev.hawser.backoff.Limits.ROUTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that share a pool each bring a manager, and neither may take the other's cut for the owner's wish. */
class SharedPoolTest {
    private final FakeClock clock = new FakeClock();
    private final Limits pool = new Limits(20);

    private BackoffManager manager(String kind) {
        return kind.equals("aimd")
                ? new AIMDBackoffManager(pool, clock::nanoTime)
                : new AdaptiveBackoffManager(pool, clock::nanoTime);
    }

    private void recover(BackoffManager... managers) {
        for (int step = 0; step < 30; step++) {
            clock.advance(Duration.ofSeconds(5));
            for (BackoffManager manager : managers) {
                manager.probe(ROUTE);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"aimd, aimd", "adaptive, adaptive", "aimd, adaptive"})
    void twoManagersRecoverToTheConfiguredLimit(String one, String other) {
        BackoffManager first = manager(one);
        BackoffManager second = manager(other);
        first.backOff(ROUTE);
        second.backOff(ROUTE);
        assertThat(pool.limit()).isLessThan(19);

        recover(first, second);

        assertThat(pool.limit()).isEqualTo(20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"aimd", "adaptive"})
    void aNewManagerGivesBackWhatThatOfAClosedClientTook(String kind) {
        manager(kind).backOff(ROUTE);
        assertThat(pool.limit()).isLessThan(20);

        recover(manager(kind));

        assertThat(pool.limit()).isEqualTo(20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"aimd", "adaptive"})
    void aManagerThatForgetsARouteLeavesAnothersCut(String kind) {
        BackoffManager idle = manager(kind);
        BackoffManager busy = manager(kind);
        idle.backOff(ROUTE);
        clock.advance(Duration.ofMinutes(6));
        busy.backOff(ROUTE);
        int cut = pool.limit();
        assertThat(cut).isLessThan(19);

        idle.probe(Limits.route(1000));
        assertThat(pool.limit()).isEqualTo(cut);

        clock.advance(Duration.ofMinutes(6));
        busy.probe(Limits.route(1000));
        assertThat(pool.limit()).isEqualTo(20);
    }

    @Test
    void racingManagersNeverLowerTheCeiling() {
        pool.setDefaultMaxPerRoute(50_000);
        List<BackoffManager> managers = List.of(manager("adaptive"), manager("adaptive"));
        IntStream.range(0, 40_000).parallel().forEach(i -> managers.get(i % 2).backOff(ROUTE));

        recover(managers.get(0), managers.get(1));

        assertThat(pool.limit()).isEqualTo(50_000);
    }

    @Test
    void aPoolIsNotKeptAliveByWhatIsKnownOfIt() {
        WeakReference<Limits> abandoned = backedOffPool();

        Await.until("the pool is collected", () -> {
            System.gc();
            return abandoned.get() == null;
        });
    }

    private static WeakReference<Limits> backedOffPool() {
        var pool = new Limits(20);
        new AIMDBackoffManager(pool).backOff(ROUTE);
        return new WeakReference<>(pool);
    }
}
