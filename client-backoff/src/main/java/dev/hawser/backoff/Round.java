package dev.hawser.backoff;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The latencies seen under one limit, gathered until their mean can be trusted. Any thread may add to it. */
final class Round {

    /**
     * What a round measured, in nanoseconds.
     *
     * @param mean zero if no answer came with a latency
     * @param error the standard error of the mean
     * @param concurrency how many requests the server held on average, by Little's law
     */
    record Latency(double mean, double error, double concurrency) {}

    private static final long SHORTEST = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long LONGEST = TimeUnit.SECONDS.toNanos(1);
    private static final int ENOUGH_SAMPLES = 10;
    private static final double GOOD_ERROR = 0.08;

    private final long start;
    private final LongAdder count = new LongAdder();
    private final DoubleAdder sum = new DoubleAdder();
    private final DoubleAdder squares = new DoubleAdder();
    private volatile long due;

    /** Creates a round that ignores what arrives before {@code start}. */
    Round(long start) {
        this.start = start;
        this.due = start + SHORTEST;
    }

    /** Adds a latency, where zero stands for an unknown one. */
    void add(long latency, long now) {
        if (latency > 0 && now - start >= 0) {
            sum.add((double) latency);
            squares.add((double) latency * (double) latency);
            count.increment();
        }
    }

    /** Returns whether {@link #finish} is worth a try. */
    boolean isDue(long now) {
        return now - due >= 0;
    }

    /** Returns the result, or null if the round must go on. */
    @Nullable
    Latency finish(int limit, long now) {
        if (!isDue(now)) {
            return null;
        }
        double samples = count.doubleValue();
        if (samples == 0) {
            return new Latency(0, 0, 0);
        }
        double elapsed = (double) (now - start);
        double mean = sum.sum() / samples;
        double error = Math.sqrt(Math.max(0, squares.sum() / samples - mean * mean) / Math.max(1, samples - 1));
        boolean precise = samples >= Math.min(ENOUGH_SAMPLES, 2.0 * limit) && error <= GOOD_ERROR * mean;
        if (elapsed >= mean && (precise || elapsed >= LONGEST)) {
            return new Latency(mean, error, samples * mean / elapsed);
        }
        due = now + SHORTEST / 5;
        return null;
    }
}
