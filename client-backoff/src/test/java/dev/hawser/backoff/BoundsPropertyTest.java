package dev.hawser.backoff;

import static dev.hawser.backoff.Limits.ROUTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.MonotonicClock;
import dev.hawser.testing.FakeClock;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundsPropertyTest {

    @ParameterizedTest
    @ValueSource(strings = {"aimd", "exponential", "shedding", "linear", "adaptive"})
    void theLimitKeepsItsBoundsAndComesHome(String kind) {
        for (int seed = 0; seed < 100; seed++) {
            var random = new Random(seed);
            var clock = new FakeClock(random.nextLong());
            int start = 1 + random.nextInt(100);
            var pool = new Limits(start);
            BackoffManager manager = create(kind, pool, clock::nanoTime, 1 + random.nextInt(9));
            boolean adds = kind.equals("linear");
            int highest = adds ? pool.getMaxTotal() : start;
            if (manager instanceof AbstractBackoff classic) {
                classic.setBackoffFactor(random.nextDouble(0.01, 1));
                if (random.nextBoolean()) {
                    highest = start + random.nextInt(20);
                    classic.setPerHostConnectionCap(highest);
                }
            }

            double failureRate = random.nextDouble();
            for (int step = 0; step < 200; step++) {
                clock.advance(Duration.ofMillis(random.nextInt(1 << random.nextInt(14))));
                int before = pool.limit();
                boolean fails = random.nextDouble() < failureRate;
                if (fails) {
                    manager.backOff(ROUTE);
                } else {
                    manager.probe(ROUTE, Duration.ofMillis(random.nextInt(1 << random.nextInt(14))));
                }
                assertThat(pool.limit()).as("seed %d", seed).isBetween(adds ? start : 1, highest);
                if (fails || manager instanceof AbstractBackoff) {
                    assertThat(Integer.signum(pool.limit() - before))
                            .as("seed %d", seed)
                            .isNotEqualTo(fails == adds ? -1 : 1);
                }
            }

            for (int step = 0; step < 200; step++) {
                clock.advance(Duration.ofSeconds(5));
                manager.probe(ROUTE);
            }
            assertThat(pool.limit()).as("seed %d", seed).isEqualTo(adds ? start : highest);
        }
    }

    private static BackoffManager create(String kind, Limits pool, MonotonicClock clock, int increment) {
        return switch (kind) {
            case "aimd" -> new AIMDBackoffManager(pool, clock);
            case "exponential" -> new ExponentialBackoffManager(pool, clock);
            case "shedding" -> LinearBackoffManager.shedding(pool, increment, clock);
            case "linear" -> new LinearBackoffManager(pool, increment, clock);
            default -> new AdaptiveBackoffManager(pool, clock);
        };
    }
}
