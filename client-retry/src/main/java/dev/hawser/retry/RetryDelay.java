package dev.hawser.retry;

import dev.hawser.api.internal.Durations;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.hc.core5.util.Args;

/** How long to wait before a retry. Implementations must be thread-safe. */
@FunctionalInterface
public interface RetryDelay {

    /** Retries at once. */
    RetryDelay NONE = executionCount -> Duration.ZERO;

    /** {@linkplain #exponential Exponential} from 100 milliseconds to 10 seconds. */
    RetryDelay DEFAULT = exponential(Duration.ofMillis(100), Duration.ofSeconds(10));

    /** Returns the wait after attempt number {@code executionCount}, counted from 1. */
    Duration getDelay(int executionCount);

    /** Returns a delay that is always the same. */
    static RetryDelay fixed(Duration delay) {
        Duration checked = Durations.notNegative(delay, "The delay");
        return executionCount -> checked;
    }

    /**
     * Returns a random delay between zero and a bound that starts at {@code first} and doubles with each attempt up to
     * {@code max}. This full jitter keeps callers that failed together from returning together.
     */
    static RetryDelay exponential(Duration first, Duration max) {
        long firstNanos = Durations.positive(first, "The first delay").toNanos();
        long maxNanos = Durations.positive(max, "The longest delay").toNanos();
        Args.check(firstNanos <= maxNanos, "The first delay (%s) is above the longest (%s)", first, max);
        return executionCount -> {
            long bound = (long)
                    Math.min(Math.scalb((double) firstNanos, Math.max(executionCount, 1) - 1), (double) maxNanos);
            return Duration.ofNanos(ThreadLocalRandom.current().nextLong(bound + 1));
        };
    }
}
