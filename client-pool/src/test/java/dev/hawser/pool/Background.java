package dev.hawser.pool;

import dev.hawser.testing.Await;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Work on a thread of its own. */
final class Background<V> {

    private final FutureTask<V> task;
    private final Thread thread;

    Background(Callable<V> work) {
        task = new FutureTask<>(work);
        thread = new Thread(task, "pool-test");
        thread.setDaemon(true);
        thread.start();
    }

    /** Starts the work, and returns once it is parked. */
    static <V> Background<V> blocked(Callable<V> work) {
        Background<V> background = new Background<>(work);
        Await.until("the thread is parked", () -> LockSupport.getBlocker(background.thread) != null);
        return background;
    }

    void interrupt() {
        thread.interrupt();
    }

    V result() throws Exception {
        return task.get(30, TimeUnit.SECONDS);
    }
}
