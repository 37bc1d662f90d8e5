package dev.hawser.jmh.overload;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/** What happened in each second of one run. Events after its end are left out. Thread-safe. */
final class Timeline {

    /** What is counted. */
    enum Series {
        /** Calls that began. */
        CALLS,
        /** Requests that reached the server. */
        ATTEMPTS,
        /** Requests that it answered with 503. */
        REJECTED,
        /** Calls that ended with a 200 soon enough to be useful. */
        GOODPUT
    }

    static final int LIMIT_SAMPLES_A_SECOND = 10;

    private final int seconds;
    private final Map<Series, AtomicIntegerArray> counts = new EnumMap<>(Series.class);
    private final Queue<Long> latencies = new ConcurrentLinkedQueue<>();
    private final Queue<Long> lags = new ConcurrentLinkedQueue<>();
    private final Queue<Integer> limits = new ConcurrentLinkedQueue<>();

    Timeline(int seconds) {
        this.seconds = seconds;
        for (Series series : Series.values()) {
            counts.put(series, new AtomicIntegerArray(seconds));
        }
    }

    /** Counts an event that came {@code elapsed} nanoseconds into the run. */
    void count(Series series, long elapsed) {
        int second = (int) TimeUnit.NANOSECONDS.toSeconds(elapsed);
        if (second < seconds) {
            requireNonNull(counts.get(series)).incrementAndGet(second);
        }
    }

    /** Records a call that was due at one time and began at another. */
    void began(long due, long elapsed) {
        lags.add(elapsed - due);
        count(Series.CALLS, elapsed);
    }

    /** Records a call that was due at one time and got its 200 at another. */
    void succeeded(long due, long elapsed) {
        latencies.add(elapsed - due);
        if (elapsed - due <= Scenario.USEFUL.toNanos()) {
            count(Series.GOODPUT, elapsed);
        }
    }

    void sampleLimit(int limit) {
        limits.add(limit);
    }

    int get(Series series, int second) {
        return requireNonNull(counts.get(series)).get(second);
    }

    double sum(Series series, int from, int to) {
        return IntStream.range(from, to).map(second -> get(series, second)).sum();
    }

    /** Returns the samples of the connection limit, of which a client without one has none. */
    List<Integer> limits() {
        return List.copyOf(limits);
    }

    /** Returns a quantile of the time that successful calls took. */
    Duration latency(double quantile) {
        return quantile(latencies, quantile);
    }

    /** Returns a quantile of how late calls began, which shows whether the machine kept up. */
    Duration lag(double quantile) {
        return quantile(lags, quantile);
    }

    private static Duration quantile(Queue<Long> nanos, double quantile) {
        long rank = (long) (quantile * nanos.size());
        return Duration.ofNanos(nanos.stream().sorted().skip(rank).findFirst().orElse(0L));
    }
}
