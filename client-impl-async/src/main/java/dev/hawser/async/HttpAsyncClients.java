package dev.hawser.async;

import static java.util.Objects.requireNonNull;

import dev.hawser.async.internal.io.EventLoop;
import dev.hawser.async.internal.io.WaitingCaller;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;

/** Makes non-blocking clients. A client is thread-safe and owns a pool and a few threads, so make one, share it, and close it at the end. */
public final class HttpAsyncClients {

    private HttpAsyncClients() {}

    /** Starts a client with settings of its own. */
    public static HttpAsyncClientBuilder custom() {
        return HttpAsyncClientBuilder.create();
    }

    /** Returns a client with the defaults. */
    public static CloseableHttpAsyncClient createDefault() {
        return custom().build();
    }

    /** Returns a client that {@linkplain HttpAsyncClientBuilder#useSystemProperties() honours} the JVM's and the environment's settings. */
    public static CloseableHttpAsyncClient createSystem() {
        return custom().useSystemProperties().build();
    }

    /**
     * Runs {@code start}, which starts one call, and waits for the future that it returns. An interrupt cancels that future.
     *
     * <p>This is for blocking adapters. If a connection carries such calls in quick succession, the waiting thread reads
     * it in the I/O thread's place, and so runs the call's consumer and listeners. That saves a wake-up, provided that they
     * complete the future without a change of thread.
     */
    public static <T> T await(Supplier<? extends CompletableFuture<T>> start)
            throws InterruptedException, ExecutionException {
        return WaitingCaller.await(requireNonNull(start, "start"));
    }

    /**
     * Runs a task on the current thread. An I/O thread first passes on the input that it has at hand; any other runs
     * the task at once. This lets a consumer wake a waiting thread once for the head, the body and the end of a short
     * response. The task must not block.
     */
    public static void runAfterInput(Runnable task) {
        EventLoop.afterTurnOrNow(requireNonNull(task, "task"));
    }
}
