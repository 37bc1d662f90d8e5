package dev.hawser.backoff;

import dev.hawser.testing.FakeClock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;

/**
 * An adaptive manager in front of a server with workers, a bounded queue and rejection beyond it, in simulated time.
 * Unless {@link #callers} says otherwise, a caller is always waiting, so every connection is busy.
 */
final class Simulation {

    private static final Duration NETWORK = Duration.ofNanos(500_000);

    /** How service times scatter around their mean. */
    enum Noise {
        NONE(random -> 1),
        UNIFORM(random -> 0.5 + random.nextDouble()),
        EXPONENTIAL(random -> -Math.log(1 - random.nextDouble())),
        /** One request in twenty takes ten times as long. */
        SLOW_TAIL(random -> (random.nextInt(20) == 0 ? 10 : 1) / 1.45);

        @SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
        private final ToDoubleFunction<Random> factor;

        Noise(ToDoubleFunction<Random> factor) {
            this.factor = factor;
        }
    }

    /**
     * What a stretch of time looked like.
     *
     * @param busy the share of the workers' time that was used, which is goodput over capacity without the luck of the draw
     */
    record Stats(double busy, double rejected, double meanLimit) {}

    private record Event(long time, long order, Runnable action) {}

    final Limits pool;
    int workers;
    int queueSize;
    Duration service;
    Noise noise = Noise.NONE;
    int callers = Integer.MAX_VALUE;
    double randomRejections;

    private final FakeClock clock = new FakeClock(0);
    private final AdaptiveBackoffManager manager;
    private final Random random;
    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::time).thenComparingLong(Event::order));
    private final Deque<Long> queue = new ArrayDeque<>();
    private long order;
    private int inFlight;
    private int working;
    private long attempts;
    private long rejections;

    Simulation(int poolLimit, int workers, int queueSize, Duration service, long seed) {
        this.pool = new Limits(poolLimit);
        this.workers = workers;
        this.queueSize = queueSize;
        this.service = service;
        this.manager = new AdaptiveBackoffManager(pool, clock::nanoTime);
        this.random = new Random(seed);
    }

    Stats run(int seconds) {
        long span = TimeUnit.SECONDS.toNanos(seconds);
        long end = clock.nanoTime() + span;
        double busy = 0;
        double limit = 0;
        attempts = 0;
        rejections = 0;
        send();
        while (clock.nanoTime() < end) {
            Event next = events.element().time() <= end ? events.remove() : new Event(end, 0, () -> {});
            long elapsed = next.time() - clock.nanoTime();
            busy += (double) elapsed * Math.min(working, workers);
            limit += (double) elapsed * pool.limit();
            clock.advance(Duration.ofNanos(elapsed));
            next.action().run();
            send();
        }
        return new Stats(
                busy / (double) span / workers, (double) rejections / (double) attempts, limit / (double) span);
    }

    private void send() {
        for (; inFlight < Math.min(callers, pool.limit()); inFlight++) {
            long sentAt = clock.nanoTime();
            attempts++;
            after(NETWORK.toNanos(), () -> arrive(sentAt));
        }
    }

    private void arrive(long sentAt) {
        if (working + queue.size() >= workers + queueSize || random.nextDouble() < randomRejections) {
            rejections++;
            answer(() -> manager.backOff(Limits.ROUTE));
        } else {
            queue.add(sentAt);
            work();
        }
    }

    private void work() {
        for (; working < workers && !queue.isEmpty(); working++) {
            long sentAt = queue.remove();
            after((long) ((double) service.toNanos() * noise.factor.applyAsDouble(random)), () -> {
                working--;
                answer(() -> manager.probe(Limits.ROUTE, Duration.ofNanos(clock.nanoTime() - sentAt)));
                work();
            });
        }
    }

    private void answer(Runnable signal) {
        after(NETWORK.toNanos(), () -> {
            inFlight--;
            signal.run();
        });
    }

    private void after(long nanos, Runnable action) {
        events.add(new Event(clock.nanoTime() + nanos, order++, action));
    }
}
