package dev.hawser.protocol.internal.resilience;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.internal.AttemptScope;
import dev.hawser.api.internal.Durations;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.backoff.internal.Ticket;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpEntityContainer;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * One attempt's admission. The clients differ only in how they wait while it {@link #isWaiting}: until its
 * {@linkplain #onChange callback} runs or {@link #poll}'s time has passed. They then {@link #proceed}, report the
 * response's head or the failure, and {@link #close} it. It never blocks.
 */
public final class Admission implements AutoCloseable {

    /** A replaced clock can jump at any moment, so it is read this often. */
    private static final long REPLACED_CLOCK_TICK = TimeUnit.MILLISECONDS.toNanos(10);

    /** The socket timeout bounds each write, and so says nothing about how long a larger upload may take. */
    private static final long SMALL_BODY = 64 * 1024;

    /** Marks an attempt whose outcome says nothing about load. */
    private enum Unobserved {
        INSTANCE
    }

    private final AttemptScope attempt;
    private final @Nullable BreakerPolicy breaker;
    private final CircuitBreaker.@Nullable Permit permit;
    private @Nullable RouteAdmission route;
    private @Nullable Ticket ticket;
    private long enteredAt;
    private long leaseTimeout;
    private boolean waited;

    Admission(AttemptScope attempt, @Nullable BreakerPolicy breaker, CircuitBreaker.@Nullable Permit permit) {
        this.attempt = attempt;
        this.breaker = breaker;
        this.permit = permit;
    }

    /** Keeps admission control from learning anything from an attempt, such as a long poll. */
    public static void leaveUnobserved(AttemptScope attempt) {
        attempt.state(Unobserved.class, () -> Unobserved.INSTANCE);
    }

    void enter(RouteAdmission at, HttpRequest request, long now) {
        RequestConfig config = attempt.getConfig();
        Duration remaining = attempt.getRemainingTime();
        route = at;
        enteredAt = now;
        leaseTimeout = nanos(config.getConnectionRequestTimeout());
        long timeLeft = remaining == null ? Ticket.UNLIMITED : Durations.toNanos(remaining);
        long socketTimeout = hasLargeBody(request) ? Ticket.UNLIMITED : nanos(config.getSocketTimeout());
        long callTimeout = remaining == null ? Ticket.UNLIMITED : Math.max(timeLeft, wholeCall(config));
        Ticket entered = at.enter(request, timeLeft, leaseTimeout, Math.min(callTimeout, socketTimeout), now);
        ticket = entered;
        waited = entered.hasWaited();
    }

    private static long nanos(Duration timeout) {
        return timeout.isZero() ? Ticket.UNLIMITED : timeout.toNanos();
    }

    /** The deadline may come from another configuration than the attempt's, which then has no call timeout. */
    private static long wholeCall(RequestConfig config) {
        return Durations.toNanos(config.getCallTimeout());
    }

    private static boolean hasLargeBody(HttpRequest request) {
        HttpEntity body = request instanceof HttpEntityContainer container ? container.getEntity() : null;
        return body != null && (body.getContentLength() < 0 || body.getContentLength() > SMALL_BODY);
    }

    /** Returns whether the attempt has neither been admitted nor refused. */
    public boolean isWaiting() {
        return ticket != null && ticket.state() == Ticket.State.WAITING;
    }

    /** Sets what runs when it is worth polling sooner than {@link #poll} said. That must not block. Poll afterwards. */
    public void onChange(Runnable callback) {
        requireNonNull(ticket).onChange(callback);
    }

    /** Returns the nanoseconds of real time after which to poll again, or zero if the wait is over. Thread-safe. */
    public long poll() {
        Ticket waiting = requireNonNull(ticket);
        MonotonicClock clock = requireNonNull(route).clock();
        long now = clock.nanoTime();
        if (waiting.poll(now) != Ticket.State.WAITING) {
            return 0;
        }
        long wait = Math.max(1, waiting.lookAgainAt() - now);
        return clock == MonotonicClock.SYSTEM ? wait : Math.min(wait, REPLACED_CLOCK_TICK);
    }

    /**
     * Lets the attempt go on, once it is no longer waiting. What it has waited counts as waiting for the pool.
     *
     * @throws ConnectionPoolTimeoutException if it was refused
     */
    public void proceed() throws ConnectionPoolTimeoutException {
        if (ticket == null || route == null) {
            return;
        }
        long wait = waited ? route.clock().nanoTime() - enteredAt : 0;
        if (waited) {
            attempt.trace().waitedForAdmission(wait);
        }
        if (ticket.state() != Ticket.State.ADMITTED) {
            throw route.refusal(attempt, ticket.state() == Ticket.State.SHED, Duration.ofNanos(wait));
        }
        // The pool may have a queue of its own, at its total limit or behind bodies that are still being read.
        long left = Math.min(leaseTimeout, ticket.usefulWait());
        if (ticket.awaitsLease()) {
            Ticket admitted = ticket;
            MonotonicClock clock = route.clock();
            attempt.trace().whenLeased(() -> admitted.leased(clock.nanoTime()));
        }
        if (left != Ticket.UNLIMITED && (waited || left < leaseTimeout)) {
            attempt.limitLeaseWait(left - wait);
        }
    }

    /** Reports the head of the attempt's response. */
    public void onResponse(HttpResponse response) {
        if (attempt.isAddressAtFault()) {
            return;
        }
        if (ticket != null && route != null && attempt.state(Unobserved.class) == null) {
            route.onResponse(ticket, response);
        }
        if (permit != null) {
            permit.onResponse(response.getCode());
        }
    }

    /** Reports that the attempt failed after it was admitted. */
    public void onFailure(Throwable failure) {
        if (attempt.isAddressAtFault()) {
            return;
        }
        if (ticket != null
                && route != null
                && failure instanceof Exception e
                && attempt.state(Unobserved.class) == null) {
            route.onFailure(ticket, e, attempt);
        }
        if (permit != null && breaker != null && failure instanceof IOException io) {
            breaker.afterFailure(permit, io, attempt);
        }
    }

    /** Gives back whatever no report has. */
    @Override
    public void close() {
        if (ticket != null && route != null && ticket.state() != Ticket.State.ENDED) {
            ticket.cancel(route.clock().nanoTime());
        }
        if (permit != null) {
            permit.cancel();
        }
    }
}
