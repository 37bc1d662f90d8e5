package dev.hawser.api.internal;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.Call;
import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.CallTimings;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.methods.HttpUriRequestBase;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hc.core5.concurrent.Cancellable;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.Method;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/**
 * The life of one call. An abort, the call timeout and the closing of the client all stop it the same way: they
 * cancel whatever it is waiting on. It ends when the chain has returned and its last lease is back.
 *
 * <p>It never refers to the context or the response. The client and the request refer to it while it is in flight,
 * and a response that they could reach would never be reclaimed.
 */
public class CallScope implements Call, HttpExecutionAware, Cancellable {

    /** Why a call was stopped. */
    public enum Stop {
        ABORTED,
        TIMED_OUT,
        CLIENT_CLOSED
    }

    private static final AtomicLong IDS = new AtomicLong();
    private static final AtomicIntegerFieldUpdater<CallScope> HOLDS =
            AtomicIntegerFieldUpdater.newUpdater(CallScope.class, "holds");

    private final long id = IDS.incrementAndGet();
    private final HttpRequest request;
    private final RequestConfig config;
    private final CallDefaults defaults;
    private final CallTrace trace;

    private volatile @Nullable Stop stop;
    private volatile @Nullable Cancellable blocker;
    private volatile int holds = 1;
    private int status;
    private @Nullable Throwable failure;
    private boolean sourceFailed;

    /** Creates a call with one hold, which is the chain's. */
    @SuppressWarnings("this-escape") // the trace only keeps the reference
    public CallScope(HttpRequest request, RequestConfig config, CallDefaults defaults) {
        this.request = request;
        this.config = config;
        this.defaults = defaults;
        this.trace = new CallTrace(this, defaults);
    }

    /** Returns the call that a context serves. Outside a client, that is a fresh one that reports to nobody. */
    public static CallScope of(@Nullable HttpContext context) {
        if (context instanceof HttpClientContext client && client.getCall() instanceof CallScope scope) {
            return scope;
        }
        return new CallScope(new BasicHttpRequest(Method.GET, "/"), RequestConfig.DEFAULT, CallDefaults.NONE);
    }

    /** Announces the call and lets its request abort it. */
    public void start() {
        trace.started();
        if (request instanceof HttpUriRequestBase abortable) {
            abortable.addAbortListener(this);
        }
    }

    /** Keeps the call from ending until a matching {@link #release}. */
    public final void retain() {
        HOLDS.incrementAndGet(this);
    }

    /** Gives up one hold. The last one ends the call. */
    public final void release() {
        if (HOLDS.decrementAndGet(this) == 0) {
            blocker = null;
            if (request instanceof HttpUriRequestBase abortable) {
                abortable.removeAbortListener(this);
            }
            onEnd();
            trace.ended(status, failure == null && stop != null ? stopped() : failure);
        }
    }

    /** Returns where the bytes of the next exchange are logged, or null if they are not. */
    public @Nullable WireTap newWireTap() {
        return null;
    }

    /** Lets a client forget the call. */
    protected void onEnd() {}

    /** Returns whether the last hold is gone. */
    public final boolean hasEnded() {
        return holds == 0;
    }

    /** Returns whether the call has yet to reach its final response or fail. */
    public final boolean isUndecided() {
        return !hasEnded() && status == 0 && failure == null;
    }

    /** Records the status that reaches the caller. */
    public final void setStatus(int status) {
        this.status = status;
        failure = null;
    }

    /** Records the failure that reaches the caller. */
    public final void setFailure(Throwable failure) {
        this.failure = failure;
    }

    /** Records that the caller's own source of a body or token failed, which no retry would mend. */
    public final void setSourceFailed() {
        sourceFailed = true;
    }

    /** Returns whether the caller's own source of a body or token failed. */
    public final boolean hasSourceFailed() {
        return sourceFailed;
    }

    /** Stops the call, from any thread. */
    public final void stop(Stop why) {
        if (stop == null) {
            stop = why;
        }
        // This writes stop and then reads blocker; setCancellable does the reverse. So at least one of them cancels.
        Cancellable current = blocker;
        if (current != null) {
            current.cancel();
        }
    }

    @Override
    public final boolean cancel() {
        stop(Stop.ABORTED);
        return true;
    }

    @Override
    public final void setCancellable(@Nullable Cancellable cancellable) {
        blocker = cancellable;
        if (cancellable != null && stop != null) {
            cancellable.cancel();
        }
    }

    @Override
    public final boolean isAborted() {
        return stop != null;
    }

    @Override
    public final void checkActive() throws InterruptedIOException {
        if (stop != null) {
            throw stopped();
        }
        if (Thread.currentThread().isInterrupted()) {
            throw new RequestAbortedException(this + " was interrupted");
        }
    }

    /** Returns what the caller should see for {@code e}: if the call was stopped, then that is why it failed. */
    public final IOException explain(IOException e) {
        if (stop == null) {
            return e;
        }
        InterruptedIOException stopped = stopped();
        if (stopped.getClass() == e.getClass() && Objects.equals(stopped.getMessage(), e.getMessage())) {
            return e;
        }
        stopped.initCause(e);
        return stopped;
    }

    private InterruptedIOException stopped() {
        return switch (requireNonNull(stop)) {
            case ABORTED -> new RequestAbortedException(this + " was aborted");
            case CLIENT_CLOSED -> new RequestAbortedException(this + " was ended because its client was closed");
            case TIMED_OUT ->
                new CallTimeoutException(this + " did not finish within its call timeout of "
                        + Durations.format(config.getCallTimeout()));
        };
    }

    @Override
    public final @Nullable Duration getRemainingTime() {
        Duration timeout = config.getCallTimeout();
        return timeout.isZero() ? null : Duration.ofNanos(Math.max(0, timeout.toNanos() - (trace.now() - trace.start)));
    }

    /** Returns where the call reports its phases. */
    public final CallTrace trace() {
        return trace;
    }

    /** Returns what the client lends to the call. */
    public final CallDefaults defaults() {
        return defaults;
    }

    @Override
    public final long getId() {
        return id;
    }

    @Override
    public final HttpRequest getRequest() {
        return request;
    }

    @Override
    public final RequestConfig getConfig() {
        return config;
    }

    @Override
    public final CallTimings getTimings() {
        return trace.timings();
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return this == other;
    }

    /** Spares every call the making of an identity hash as it joins its client's set. */
    @Override
    public final int hashCode() {
        return Long.hashCode(id);
    }

    @Override
    public final String toString() {
        return Text.describe(request);
    }
}
