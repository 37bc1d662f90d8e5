package dev.hawser.backoff;

import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hc.core5.pool.ConnPoolControl;

/**
 * A manager's hold on one route's limit, which remembers what the pool's owner had configured. One thread at a time
 * may {@link #claim} it, and the others walk on. It is not a lock because changing a limit can close connections and
 * run the callbacks of waiters.
 */
final class RouteLimit {

    /** How long a route goes unused before a manager gives its limit back and forgets it. */
    static final Duration IDLE_TIME = Duration.ofMinutes(5);

    private final ConnPoolControl<HttpRoute> pool;
    private final HttpRoute route;
    private final AtomicBoolean claimed = new AtomicBoolean();

    private int lastKnown = -1;
    private int configured;
    private boolean followsDefault;

    RouteLimit(ConnPoolControl<HttpRoute> pool, HttpRoute route) {
        this.pool = pool;
        this.route = route;
    }

    /** Returns whether this thread may now use the other methods, until it calls {@link #release}. */
    boolean claim() {
        return !claimed.get() && claimed.compareAndSet(false, true);
    }

    void release() {
        claimed.set(false);
    }

    /** Returns the pool's limit. One that the manager did not set is its owner's wish, and becomes the configured one. */
    int read() {
        int limit = pool.getMaxPerRoute(route);
        if (limit != lastKnown) {
            lastKnown = limit;
            configured = limit;
            followsDefault = limit == pool.getDefaultMaxPerRoute();
        }
        return limit;
    }

    /** Returns the limit that the route would have without the manager, as of the last {@link #read}. */
    int configured() {
        return followsDefault ? pool.getDefaultMaxPerRoute() : configured;
    }

    void set(int limit) {
        if (limit != lastKnown) {
            lastKnown = limit;
            pool.setMaxPerRoute(route, limit);
        }
    }

    /**
     * Puts the configured limit back, unless the route is being adjusted. The claim is kept for good, so that a thread
     * that still has this object cannot lower a limit that nobody would raise again.
     */
    boolean retire() {
        if (!claim()) {
            return false;
        }
        read();
        set(configured());
        return true;
    }
}
