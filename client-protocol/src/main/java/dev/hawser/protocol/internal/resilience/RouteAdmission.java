package dev.hawser.protocol.internal.resilience;

import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.MonotonicClock;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.internal.AttemptScope;
import dev.hawser.api.internal.Durations;
import dev.hawser.api.internal.Text;
import dev.hawser.backoff.ConnectionBackoffStrategy;
import dev.hawser.backoff.internal.AdmissionController;
import dev.hawser.backoff.internal.Ticket;
import dev.hawser.retry.internal.RetryAfter;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.ProtocolVersion;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.jspecify.annotations.Nullable;

/** The admission control of one route or key, in HTTP's terms: what an outcome means, and how much the pool can carry. Thread-safe. */
final class RouteAdmission {

    /**
     * What all routes of a client have in common.
     *
     * @param adaptive false if a backoff manager moves the pool's limits, and attempts only queue here for it
     */
    record Shared(
            ConnPoolControl<HttpRoute> pool,
            ConnectionBackoffStrategy strategy,
            boolean adaptive,
            MonotonicClock clock,
            @Nullable HttpEventListener listener) {}

    /** Whether each attempt needs a connection to itself. Only then do the pool's limits bound the attempts. */
    private enum ConnectionUse {
        UNKNOWN,
        EXCLUSIVE,
        MULTIPLEXED
    }

    /** Reading the pool's limits takes its lock, so a change of them is noticed only this soon. */
    private static final long POOL_CHECK_INTERVAL = TimeUnit.MILLISECONDS.toNanos(100);

    private final Shared shared;
    private final HttpRoute route;
    private final @Nullable String key;
    private final AdmissionController controller;
    private final @Nullable AdmissionReporter reporter;
    private volatile long nextPoolCheck;

    private volatile ConnectionUse use = ConnectionUse.UNKNOWN;
    private volatile int connections = Integer.MAX_VALUE;

    RouteAdmission(Shared shared, HttpRoute route, @Nullable String key) {
        this.shared = shared;
        this.route = route;
        this.key = key;
        this.nextPoolCheck = shared.clock().nanoTime();
        this.controller = new AdmissionController(shared.adaptive(), nextPoolCheck);
        this.reporter = shared.listener() == null || !shared.adaptive()
                ? null
                : new AdmissionReporter(route, key, shared.listener());
    }

    MonotonicClock clock() {
        return shared.clock();
    }

    Ticket enter(HttpRequest request, long timeLeft, long leaseTimeout, long budget, long now) {
        if (isPoolCheckDue(now)) {
            checkPool(now);
        }
        return controller.enter(Endpoints.of(request), timeLeft, leaseTimeout, budget, now);
    }

    boolean isOverloaded() {
        return controller.isOverloaded(clock().nanoTime());
    }

    boolean isFailing(HttpRequest request) {
        return controller.isFailing(Endpoints.of(request));
    }

    AdmissionController.Status status() {
        return controller.status(clock().nanoTime());
    }

    void onResponse(Ticket ticket, HttpResponse response) {
        long now = clock().nanoTime();
        ProtocolVersion version = response.getVersion();
        ConnectionUse seen =
                version != null && version.getMajor() >= 2 ? ConnectionUse.MULTIPLEXED : ConnectionUse.EXCLUSIVE;
        if (use != seen || isPoolCheckDue(now)) {
            use = seen;
            checkPool(now);
        }
        if (shared.strategy().shouldBackoff(response)) {
            long retryAfter = Durations.toNanos(RetryAfter.of(response).orElse(Duration.ZERO));
            if (response.getCode() == HttpStatus.SC_TOO_MANY_REQUESTS) {
                ticket.rateLimited(retryAfter, now);
            } else {
                ticket.rejected(retryAfter, now);
            }
        } else if (response.getCode() >= HttpStatus.SC_SERVER_ERROR) {
            ticket.answeredWithError(now);
        } else {
            ticket.answered(now);
        }
        report(now);
    }

    void onFailure(Ticket ticket, Exception failure, AttemptScope attempt) {
        long now = clock().nanoTime();
        Exception explained = failure instanceof IOException io ? attempt.explain(io) : failure;
        // Unlike the breaker, the controller also learns from time that was lost in the pool, where its own attempts
        // queue.
        boolean late = explained instanceof CallTimeoutException && !attempt.hasSourceFailed();
        Exception blamed = late ? explained : Blame.onServer(failure, attempt);
        if (explained instanceof ConnectionPoolTimeoutException) {
            ticket.timedOutInPool(now);
        } else if (blamed != null && shared.strategy().shouldBackoff(blamed)) {
            if (blamed instanceof InterruptedIOException) {
                ticket.timedOut(now);
            } else {
                ticket.rejected(0, now);
            }
        }
        report(now);
    }

    /** Announces that a call has waited in vain, and returns its failure. */
    ConnectionPoolTimeoutException refusal(AttemptScope attempt, boolean shed, Duration waited) {
        attempt.trace().report(new HttpEvent.CallShed(attempt.call(), route, key, waited));
        AdmissionController.Status status = status();
        return new ConnectionPoolTimeoutException("Overload protection shed an attempt to " + route
                + (key == null ? "" : " with the key " + Text.escape(key)) + " after " + Durations.format(waited)
                + ", and nothing was sent: "
                + (shed ? "too little of its call timeout was left for an answer. " : "its lease timeout ran out. ")
                + cause(status) + "; " + status.inFlight() + " in flight, " + status.waiting() + " waiting.");
    }

    private String cause(AdmissionController.Status status) {
        if (status.paused()) {
            return "The server has asked for a pause with Retry-After";
        } else if (Double.isFinite(status.rate())) {
            return String.format(Locale.ROOT, "The server accepts about %.1f attempts per second", status.rate());
        } else if (status.limit() < connections) {
            return "The server is overloaded, so the limit is cut to " + status.limit();
        } else if (controller.isPoolShort()) {
            return "The pool has no connection to spare (see setMaxConnTotal, and read or close every response)";
        } else if (connections != Integer.MAX_VALUE) {
            return "The pool allows " + connections + " connections (see setMaxConnPerRoute and setMaxConnTotal)";
        }
        return "The server was overloaded";
    }

    /** Agrees to be forgotten unless an attempt is at the controller. */
    boolean retire() {
        if (!controller.isIdle()) {
            return false;
        }
        if (reporter != null) {
            reporter.report(() -> AdmissionController.Status.OPEN, connections);
        }
        return true;
    }

    /** A backoff manager may move the limits with any answer. */
    private boolean isPoolCheckDue(long now) {
        return use != ConnectionUse.MULTIPLEXED && (!shared.adaptive() || now - nextPoolCheck >= 0);
    }

    private void checkPool(long now) {
        nextPoolCheck = now + POOL_CHECK_INTERVAL;
        ConnPoolControl<HttpRoute> pool = shared.pool();
        int allowed = Math.min(pool.getMaxPerRoute(route), pool.getMaxTotal());
        // Before the first response, a full pool is the only sign. Waiting for that response would let a backlog form.
        boolean bounded = use == ConnectionUse.UNKNOWN
                ? allowed > 1 && pool.getStats(route).getLeased() >= allowed
                : use == ConnectionUse.EXCLUSIVE;
        int most = bounded ? allowed : Integer.MAX_VALUE;
        if (most != connections) {
            connections = most;
            controller.setCeiling(most, now);
        }
    }

    private void report(long now) {
        if (reporter != null) {
            reporter.report(() -> controller.status(now), connections);
        }
    }
}
