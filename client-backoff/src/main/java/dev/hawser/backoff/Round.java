package dev.hawser.backoff;

import java.time.Duration;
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

    /** How hard a round tries: it ends when it has the samples and the relative error, or else runs out of time. */
    enum Effort {
        /** Enough to grow by, since growing too far is soon undone. */
        QUICK(20, 0.1, Duration.ofMillis(200)),
        /** Enough to tell whether a cut has helped. */
        CAREFUL(50, 0.05, Duration.ofSeconds(1));

        private final int samples;
        private final double error;
        private final long longest;

        Effort(int samples, double error, Duration longest) {
            this.samples = samples;
            this.error = error;
            this.longest = longest.toNanos();
        }
    }

    private static final long SHORTEST = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long RECHECK = TimeUnit.MILLISECONDS.toNanos(10);

    private final long start;
    private final Effort effort;
    private final LongAdder count = new LongAdder();
    private final DoubleAdder sum = new DoubleAdder();
    private final DoubleAdder squares = new DoubleAdder();
    private volatile long due;

    /** Creates a round that ignores what arrives before {@code start}. */
    Round(long start, Effort effort) {
        this.start = start;
        this.effort = effort;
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
    Latency finish(long now) {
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
        boolean precise = samples >= effort.samples && error <= effort.error * mean;
        if (elapsed >= mean && (precise || elapsed >= (double) effort.longest)) {
            return new Latency(mean, error, samples * mean / elapsed);
        }
        due = now + RECHECK;
        return null;
    }
}
