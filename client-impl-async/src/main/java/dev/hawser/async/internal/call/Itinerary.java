package dev.hawser.async.internal.call;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.exec.RedirectStrategy;
import dev.hawser.api.internal.CallScope;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.protocol.internal.ClientParts;
import dev.hawser.protocol.internal.RedirectTrail;
import dev.hawser.protocol.internal.resilience.Attempt;
import dev.hawser.protocol.internal.resilience.EarlierFailures;
import dev.hawser.protocol.internal.resilience.Resilience;
import dev.hawser.protocol.internal.resilience.Retry;
import dev.hawser.protocol.internal.resilience.StatusRetryPolicy;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * What a call sends next. It applies the client's policies in the order of the classic chain: redirects around status
 * retry, around I/O retry, around the circuit breaker and backoff, around authentication. It does no I/O, and is for one
 * thread at a time.
 */
final class Itinerary {

    /** The outermost stage that the next exchange enters afresh. */
    private enum Entry {
        HOP,
        STATUS_ROUND,
        IO_ROUND,
        ATTEMPT,
        EXCHANGE
    }

    private final Engine engine;
    private final ClientParts parts;
    private final Resilience resilience;
    private final CallScope call;
    private final HttpClientContext context;

    private Entry entry = Entry.STATUS_ROUND;
    private HttpRequestWrapper request;
    private HttpRequestWrapper.Snapshot untouched;
    private HttpRoute route;
    private int statusCount;
    private int ioCount;
    private boolean retriable;
    private boolean observed;
    private volatile CircuitBreaker.@Nullable Permit permit;
    private @Nullable EarlierFailures earlier;
    private @Nullable RedirectTrail trail;
    private @Nullable Retry retry;

    Itinerary(Engine engine, CallScope call, HttpClientContext context, HttpRequestWrapper request)
            throws HttpException {
        this.engine = engine;
        this.parts = engine.parts;
        this.resilience = engine.resilience;
        this.call = call;
        this.context = context;
        this.request = request;
        untouched = request.snapshot();
        route = parts.planner().determineRoute(request.getTarget(), request, context);
        context.setTargetHost(request.getTarget());
        context.setHttpRoute(route);
        context.setRequest(request);
    }

    HttpRoute route() {
        return route;
    }

    /** Returns the retry that the next exchange must wait for, if any. */
    @Nullable
    Retry pendingRetry() {
        return retry == null || retry.remainingNanos() <= 0 ? null : retry;
    }

    boolean mayBlockToPrepare() {
        return (entry == Entry.HOP && engine.plannerMayBlock)
                || parts.authenticator().mayBlock(context);
    }

    boolean mayBlockToJudge(HttpResponse response) {
        int status = response.getCode();
        return (status == HttpStatus.SC_UNAUTHORIZED || status == HttpStatus.SC_PROXY_AUTHENTICATION_REQUIRED)
                && parts.authenticator().mayBlock(context);
    }

    /** Returns the request of the next exchange, ready to be sent. */
    HttpRequestWrapper prepare() throws IOException, HttpException {
        retry = null;
        if (entry == Entry.HOP) {
            route = parts.planner().determineRoute(request.getTarget(), request, context);
            untouched = request.snapshot();
        }
        if (enters(Entry.STATUS_ROUND)) {
            statusCount = 1;
            if (resilience.statusRetry() != null) {
                resilience.statusRetry().budget().onRequest(route);
            }
        }
        if (enters(Entry.IO_ROUND)) {
            ioCount = 1;
            if (resilience.retry() != null) {
                resilience.retry().budget().onRequest(route);
            }
        }
        if (enters(Entry.ATTEMPT)) {
            beginAttempt();
        }
        parts.prepare(request, null, route, context, parts.processor());
        return request;
    }

    private boolean enters(Entry stage) {
        return entry.compareTo(stage) <= 0;
    }

    private void beginAttempt() throws IOException {
        retriable = true;
        if (resilience.breaker() != null) {
            permit = resilience.breaker().beforeAttempt(route, call);
        }
        if (resilience.backoff() != null) {
            resilience.backoff().beforeAttempt(call);
            observed = true;
        }
    }

    /** Returns whether another exchange follows, in which case the response is not the caller's. */
    boolean afterResponse(ClassicHttpResponse response, @Nullable EntityDetails body)
            throws IOException, HttpException {
        parts.processor().process(response, body, context);
        if (parts.authenticator().challenged(request, response, route, context)) {
            return again(Entry.EXCHANGE);
        }
        endAttempt(response);
        StatusRetryPolicy statusRetry = resilience.statusRetry();
        retry = statusRetry == null ? null : statusRetry.afterResponse(attempt(statusCount++), response);
        if (retry != null) {
            return again(Entry.IO_ROUND);
        }
        RedirectStrategy redirects = parts.redirects();
        if (redirects == null
                || !call.getConfig().isRedirectsEnabled()
                || !redirects.isRedirected(request, response, context)) {
            return false;
        }
        trail = trail != null ? trail : new RedirectTrail(redirects, context);
        HttpRequestWrapper next = trail.follow(untouched.restore(), response);
        if (next != null) {
            request = next;
            entry = Entry.HOP;
        }
        return next != null;
    }

    private void endAttempt(HttpResponse response) {
        if (observed) {
            observed = false;
            requireNonNull(resilience.backoff()).afterResponse(route, response, call);
        }
        CircuitBreaker.Permit held = permit;
        if (held != null) {
            held.onResponse(response.getCode());
            permit = null;
        }
        retriable = false;
        earlier = null;
    }

    /** Returns null if another exchange follows the failure, and otherwise what the caller should see. */
    @Nullable
    Throwable afterFailure(Throwable failure) {
        Throwable last = failure;
        try {
            report(failure);
            if (retriable && failure instanceof IOException io && resilience.retry() != null) {
                retry = resilience.retry().afterFailure(attempt(ioCount++), io);
                earlier = earlier != null ? earlier : new EarlierFailures();
                earlier.add(io);
                again(Entry.ATTEMPT);
                return null;
            }
        } catch (IOException | RuntimeException | Error e) {
            last = e;
        } finally {
            abandon();
        }
        if (earlier != null) {
            earlier.attachTo(last);
        }
        return last;
    }

    private void report(Throwable failure) {
        if (observed && failure instanceof Exception e) {
            observed = false;
            requireNonNull(resilience.backoff()).afterFailure(route, e, call, call);
        }
        CircuitBreaker.Permit held = permit;
        if (held != null && failure instanceof IOException io) {
            requireNonNull(resilience.breaker()).afterFailure(held, io, call, call);
        }
    }

    /** Gives back the leave of an attempt that nothing was reported on. For any thread. */
    void abandon() {
        CircuitBreaker.Permit held = permit;
        if (held != null) {
            permit = null;
            held.cancel();
        }
    }

    private Attempt attempt(int number) {
        return new Attempt(route, number, untouched.restore().isRepeatable(), context, call);
    }

    private boolean again(Entry stage) {
        request = untouched.restore();
        entry = stage;
        return true;
    }
}
