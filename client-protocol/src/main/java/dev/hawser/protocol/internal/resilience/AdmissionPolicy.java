package dev.hawser.protocol.internal.resilience;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.internal.AttemptScope;
import dev.hawser.backoff.CircuitOpenException;
import dev.hawser.backoff.ConnectionBackoffStrategy;
import dev.hawser.backoff.internal.KeyedTable;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.function.Function;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.jspecify.annotations.Nullable;

/** Decides whether and when each attempt may go out: first by the breaker, then by the route's limits. It never blocks. */
public final class AdmissionPolicy {

    private static final Duration IDLE_TIME = Duration.ofMinutes(5);

    private final @Nullable BreakerPolicy breaker;
    private final @Nullable KeyedTable<RouteAdmission> routes;
    private final @Nullable Function<? super HttpRequest, @Nullable String> keys;

    AdmissionPolicy(
            @Nullable BreakerPolicy breaker,
            @Nullable KeyedTable<RouteAdmission> routes,
            @Nullable Function<? super HttpRequest, @Nullable String> keys) {
        this.breaker = breaker;
        this.routes = routes;
        this.keys = keys;
    }

    static KeyedTable<RouteAdmission> routes(
            ConnPoolControl<HttpRoute> pool,
            ConnectionBackoffStrategy strategy,
            boolean adaptive,
            MonotonicClock clock,
            @Nullable HttpEventListener listener) {
        var shared = new RouteAdmission.Shared(pool, strategy, adaptive, clock, listener);
        return new KeyedTable<>(
                clock, IDLE_TIME, (route, key) -> new RouteAdmission(shared, route, key), RouteAdmission::retire);
    }

    /** Asks for an attempt's admission, which the caller must close. */
    public Admission begin(HttpRoute route, HttpRequest request, AttemptScope attempt) throws CircuitOpenException {
        String key = keyOf(request);
        var admission = new Admission(attempt, breaker, breaker == null ? null : breaker.beforeAttempt(route, key));
        if (routes != null) {
            try {
                long now = routes.now();
                admission.enter(routes.get(route, key, now), request, now);
            } catch (RuntimeException | Error e) {
                admission.close();
                throw e;
            }
        }
        return admission;
    }

    /** Returns whether calls like this one are waiting for their turn, or their limit or rate is cut. */
    public boolean isOverloaded(HttpRoute route, HttpRequest request) {
        RouteAdmission admission = peek(route, request);
        return admission != null && admission.isOverloaded();
    }

    /** Returns the admission control of calls like this one, if they have any yet. */
    @Nullable
    RouteAdmission peek(HttpRoute route, HttpRequest request) {
        return routes == null ? null : routes.peek(route, keyOf(request));
    }

    private @Nullable String keyOf(HttpRequest request) {
        return keys == null ? null : keys.apply(request);
    }
}
