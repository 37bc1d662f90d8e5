package dev.hawser.protocol.internal.resilience;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.internal.RouteTable;
import dev.hawser.backoff.BackoffManager;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.pool.ConnPoolControl;

/** Announces the changes that any manager makes, by looking at the pool after each signal. */
final class LimitReporter implements BackoffManager {

    /** Longer than the stock managers keep a route, so that the last look sees the limit that they gave back. */
    private static final Duration IDLE_TIME = Duration.ofMinutes(10);

    private record Announced(HttpRoute route, AtomicInteger limit) {}

    private final BackoffManager manager;
    private final ConnPoolControl<HttpRoute> pool;
    private final HttpEventListener listener;
    private final RouteTable<Announced> routes;

    LimitReporter(
            BackoffManager manager, ConnPoolControl<HttpRoute> pool, MonotonicClock clock, HttpEventListener listener) {
        this.manager = manager;
        this.pool = pool;
        this.listener = listener;
        this.routes = new RouteTable<>(
                clock,
                IDLE_TIME,
                route -> new Announced(route, new AtomicInteger(pool.getMaxPerRoute(route))),
                announced -> {
                    announce(announced);
                    return true;
                });
    }

    @Override
    public void backOff(HttpRoute route) {
        Announced announced = routes.get(route, routes.now());
        manager.backOff(route);
        announce(announced);
    }

    @Override
    public void probe(HttpRoute route) {
        Announced announced = routes.get(route, routes.now());
        manager.probe(route);
        announce(announced);
    }

    @Override
    public void probe(HttpRoute route, Duration latency) {
        Announced announced = routes.get(route, routes.now());
        manager.probe(route, latency);
        announce(announced);
    }

    private void announce(Announced announced) {
        while (true) {
            // In this order, a thread with an old reading of the pool loses the exchange instead of announcing it.
            int from = announced.limit().get();
            int to = pool.getMaxPerRoute(announced.route());
            if (from == to) {
                return;
            }
            if (announced.limit().compareAndSet(from, to)) {
                listener.onEvent(new HttpEvent.LimitChanged(announced.route(), from, to));
                return;
            }
        }
    }
}
