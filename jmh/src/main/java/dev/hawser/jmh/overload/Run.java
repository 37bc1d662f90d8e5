package dev.hawser.jmh.overload;

import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.Phaser;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.apache.hc.core5.http.HttpStatus;

/**
 * One contender against a server of its own. The load is an open loop: calls arrive as a seeded Poisson process, each
 * on a thread to itself, however the earlier ones fare. A call's time counts from when it was due.
 */
final class Run {

    private static final double SECOND = 1e9;

    /** Enough for every call to wait a second. Starting threads during a run would delay the arrivals. */
    private static final int READY_CALLERS = Scenario.OFFERED * 5 / 4;

    private final Scenario scenario;
    private final Timeline timeline;
    private final AtomicReference<RuntimeException> crash = new AtomicReference<>();
    private volatile long start = System.nanoTime();

    private Run(Scenario scenario) {
        this.scenario = scenario;
        this.timeline = new Timeline(scenario.seconds());
    }

    /** Starts the load once all parties are ready, so that no run is disturbed by another's preparations. */
    static Result of(Contender contender, Scenario scenario, Phaser ready) throws IOException, InterruptedException {
        try {
            return new Result(contender.name(), scenario, new Run(scenario).measure(contender, ready));
        } finally {
            ready.forceTermination();
        }
    }

    /** Fails unless a single call to an idle server succeeds, which holds however slow the machine is. */
    static void check(Contender contender) throws IOException {
        Contender.Client client = contender.open().get();
        var run = new Run(Scenario.FULL);
        try (Closeable resources = client.resources();
                var server = new CapacityServer(run.scenario, run.timeline, run::elapsed)) {
            int status = client.get().status(server.uri());
            if (status != HttpStatus.SC_OK) {
                throw new IllegalStateException(contender.name() + " got " + status + " from an idle server");
            }
        }
    }

    private Timeline measure(Contender contender, Phaser ready) throws IOException, InterruptedException {
        Contender.Client client = contender.open().get();
        var callers =
                new ThreadPoolExecutor(READY_CALLERS, Integer.MAX_VALUE, 1, TimeUnit.MINUTES, new SynchronousQueue<>());
        try (Closeable resources = client.resources();
                var server = new CapacityServer(scenario, timeline, this::elapsed)) {
            callers.prestartAllCoreThreads();
            ready.arriveAndAwaitAdvance();
            offerLoad(client, server.uri(), callers);
            callers.shutdown();
            if (!callers.awaitTermination(30, TimeUnit.SECONDS)) {
                throw new IllegalStateException(contender.name() + " left calls hanging");
            }
        } finally {
            callers.shutdownNow();
        }
        if (crash.get() != null) {
            throw new IllegalStateException(contender.name() + " crashed", crash.get());
        }
        return timeline;
    }

    private void offerLoad(Contender.Client client, URI uri, Executor callers) {
        var arrivals = new Random(2);
        int samples = 0;
        start = System.nanoTime();
        for (double time = 0; time < scenario.seconds(); time += arrivals.nextExponential() / Scenario.OFFERED) {
            long due = (long) (time * SECOND);
            sleepUntil(due, this::elapsed);
            for (; client.limit() != null && samples <= time * Timeline.LIMIT_SAMPLES_A_SECOND; samples++) {
                timeline.sampleLimit(client.limit().applyAsInt(uri));
            }
            callers.execute(() -> call(client, uri, due));
        }
    }

    private void call(Contender.Client client, URI uri, long due) {
        timeline.began(due, elapsed());
        try {
            if (client.get().status(uri) == HttpStatus.SC_OK) {
                timeline.succeeded(due, elapsed());
            }
        } catch (IOException shed) {
            // Three calls in four must fail somehow, and a lease timeout or an open circuit is one way.
        } catch (RuntimeException e) {
            crash.set(e);
        }
    }

    private long elapsed() {
        return System.nanoTime() - start;
    }

    /** Waits more exactly than {@link Thread#sleep}, which rounds to milliseconds. */
    static void sleepUntil(long time, LongSupplier clock) {
        for (long left = time - clock.getAsLong(); left > 0; left = time - clock.getAsLong()) {
            LockSupport.parkNanos(left);
        }
    }
}
