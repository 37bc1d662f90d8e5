package dev.hawser.async.internal.io;

import dev.hawser.async.internal.Threads;
import dev.hawser.transport.internal.VirtualThreads;
import java.io.IOException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.Selector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A user's thread that starts a call and waits for it. If its connection's {@link CallerReading} takes the offer, it waits
 * for the socket and not for the I/O thread.
 */
public final class WaitingCaller {

    private static final ThreadLocal<@Nullable WaitingCaller> STARTING = new ThreadLocal<>();

    /** The connection that this thread is to read, and where it waits for that. */
    private record Duty(CallerReading reading, Selector selector) {}

    private final Thread thread = Thread.currentThread();

    /** Only its own thread writes this. Any other ends the duty by closing the selector. */
    private volatile @Nullable Duty duty;

    private WaitingCaller() {}

    /** Runs {@code start} and waits for its future, which an interrupt cancels. */
    public static <T> T await(Supplier<? extends CompletableFuture<T>> start)
            throws InterruptedException, ExecutionException {
        CompletableFuture<T> future = mayWaitInSelector() ? new WaitingCaller().attend(start) : start.get();
        try {
            return future.get();
        } catch (InterruptedException e) {
            future.cancel(true);
            throw e;
        }
    }

    /** A virtual thread would hold on to its carrier, and a fork-join pool would not make up for its worker. */
    private static boolean mayWaitInSelector() {
        return !VirtualThreads.isCurrent()
                && !(Thread.currentThread() instanceof ForkJoinWorkerThread)
                && !Threads.isInternal();
    }

    /** Returns whether the current thread is starting a call that it will wait for. */
    public static boolean isStarting() {
        return starting() != null;
    }

    /** Returns the current thread's offer to read, if it is starting a call and has no duty yet. */
    static @Nullable WaitingCaller starting() {
        WaitingCaller caller = STARTING.get();
        return caller != null && caller.duty == null ? caller : null;
    }

    boolean isCurrent() {
        return thread.equals(Thread.currentThread());
    }

    void assign(CallerReading reading, Selector selector) {
        duty = new Duty(reading, selector);
    }

    void relieve() {
        duty = null;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the action throws nothing
    private <T> CompletableFuture<T> attend(Supplier<? extends CompletableFuture<T>> start) {
        try {
            CompletableFuture<T> future = offerDuring(start);
            future.whenComplete((value, failure) -> onDone());
            readUntilDone(future);
            return future;
        } finally {
            Duty unfinished = duty;
            if (unfinished != null) {
                unfinished.reading().onLeft(this);
            }
        }
    }

    private <T> CompletableFuture<T> offerDuring(Supplier<? extends CompletableFuture<T>> start) {
        STARTING.set(this);
        try {
            return start.get();
        } finally {
            STARTING.set(null);
        }
    }

    private void readUntilDone(CompletableFuture<?> future) {
        try {
            for (Duty now = duty; now != null && !future.isDone() && !thread.isInterrupted(); now = duty) {
                if (now.selector().select(key -> {}) > 0 && !now.reading().tryRead()) {
                    return;
                }
            }
        } catch (IOException | ClosedSelectorException e) {
            // The I/O thread reads instead, and reports whatever is wrong with the connection.
        }
    }

    private void onDone() {
        Duty now = duty;
        if (now != null && !isCurrent()) {
            now.selector().wakeup();
        }
        EventLoop loop = EventLoop.current();
        if (loop != null) {
            loop.onCallerWoken();
        }
    }
}
