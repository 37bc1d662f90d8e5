package dev.hawser.backoff;

import dev.hawser.api.MonotonicClock;
import dev.hawser.routing.HttpRoute;
import org.apache.hc.core5.pool.ConnPoolControl;

/**
 * Additive increase, multiplicative decrease: a backoff takes a limit of n to {@code floor(n * factor)}, and a probe
 * adds one. Thread-safe.
 */
public class AIMDBackoffManager extends AbstractBackoff {

    /** Creates a manager of the pool's limits. */
    public AIMDBackoffManager(ConnPoolControl<HttpRoute> connPerRoute) {
        super(connPerRoute);
    }

    /** Creates a manager whose cool-downs follow the given clock. */
    public AIMDBackoffManager(ConnPoolControl<HttpRoute> connPerRoute, MonotonicClock clock) {
        super(connPerRoute, clock);
    }

    @Override
    protected int getBackedOffPoolSize(int current) {
        return Math.max(1, (int) (current * getBackoffFactor()));
    }
}
