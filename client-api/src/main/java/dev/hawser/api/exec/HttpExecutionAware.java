package dev.hawser.api.exec;

import dev.hawser.api.RequestAbortedException;
import java.io.InterruptedIOException;
import java.time.Duration;
import org.apache.hc.core5.concurrent.Cancellable;
import org.jspecify.annotations.Nullable;

/** How a call is stopped, by an abort, its timeout or the closing of its client, while an executor blocks. Thread-safe. */
public interface HttpExecutionAware {

    /** Returns whether the call has been stopped. */
    boolean isAborted();

    /** Names what must be cancelled to stop the call from now on. If it has been stopped, that happens at once. */
    void setCancellable(@Nullable Cancellable cancellable);

    /** Throws the exception that the caller should see if the call has been stopped or its thread interrupted. */
    default void checkActive() throws InterruptedIOException {
        if (isAborted() || Thread.currentThread().isInterrupted()) {
            throw new RequestAbortedException("The request was aborted");
        }
    }

    /** Returns the time left until the call timeout, or null if there is none. */
    default @Nullable Duration getRemainingTime() {
        return null;
    }
}
