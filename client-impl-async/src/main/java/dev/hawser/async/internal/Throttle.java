package dev.hawser.async.internal;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;

/** Runs a limited number of tasks at once and queues the rest. Unlike a fixed pool it starts no thread while one is idle. Thread-safe. */
public final class Throttle implements Executor {

    private final Executor threads;
    private final Semaphore permits;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    /** Takes up to {@code limit} of an executor's threads. */
    public Throttle(Executor threads, int limit) {
        this.threads = threads;
        permits = new Semaphore(limit);
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        dispatch();
    }

    private void dispatch() {
        if (!tasks.isEmpty() && permits.tryAcquire()) {
            try {
                threads.execute(this::work);
            } catch (RuntimeException | Error e) {
                permits.release();
                throw e;
            }
        }
    }

    private void work() {
        try {
            for (Runnable task; (task = tasks.poll()) != null; ) {
                task.run();
                // The interrupt that cancelled one task is not meant for the next.
                Thread.interrupted();
            }
        } finally {
            // This frees a permit and then reads the queue; execute does the reverse. So no task is left behind.
            permits.release();
            dispatch();
        }
    }
}
