package dev.hawser.backoff;

import dev.hawser.api.MonotonicClock;
import dev.hawser.routing.HttpRoute;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.apache.hc.core5.util.Args;

/**
 * Moves a limit by a fixed increment. A backoff and a probe each wait out the cool-down since either, and the backoff
 * factor is unused. Thread-safe.
 *
 * <p><b>A manager made by a constructor adds connections on a backoff</b>, up to the cap or else the pool's total, and
 * takes them away on a probe, down to where the route began. That is this class's classic contract, and it puts more
 * load on an overloaded server. To relieve one, use {@link #shedding}.
 */
public class LinearBackoffManager extends AbstractBackoff {

    private final int increment;
    private final boolean sheds;

    /** Creates a manager that <b>adds</b> one connection on a backoff. */
    public LinearBackoffManager(ConnPoolControl<HttpRoute> connPerRoute) {
        this(connPerRoute, 1);
    }

    /** Creates a manager that <b>adds</b> {@code increment} connections on a backoff. It must be positive. */
    public LinearBackoffManager(ConnPoolControl<HttpRoute> connPerRoute, int increment) {
        this(connPerRoute, increment, MonotonicClock.SYSTEM);
    }

    /** Creates a manager that <b>adds</b> connections on a backoff, and whose cool-downs follow the given clock. */
    public LinearBackoffManager(ConnPoolControl<HttpRoute> connPerRoute, int increment, MonotonicClock clock) {
        this(connPerRoute, increment, clock, false);
    }

    private LinearBackoffManager(
            ConnPoolControl<HttpRoute> connPerRoute, int increment, MonotonicClock clock, boolean sheds) {
        super(connPerRoute, clock);
        this.increment = Args.positive(increment, "Increment");
        this.sheds = sheds;
    }

    /** Returns a manager that takes {@code increment} connections away on a backoff and gives them back on a probe. */
    public static LinearBackoffManager shedding(ConnPoolControl<HttpRoute> connPerRoute, int increment) {
        return shedding(connPerRoute, increment, MonotonicClock.SYSTEM);
    }

    /** Returns a shedding manager whose cool-downs follow the given clock. */
    public static LinearBackoffManager shedding(
            ConnPoolControl<HttpRoute> connPerRoute, int increment, MonotonicClock clock) {
        return new LinearBackoffManager(connPerRoute, increment, clock, true);
    }

    @Override
    protected int getBackedOffPoolSize(int current) {
        return sheds ? Math.max(1, current - increment) : current + Math.min(increment, Integer.MAX_VALUE - current);
    }

    @Override
    final int recovered(int current, int configured) {
        return sheds
                ? raised(current, configured, increment)
                : Math.max(current - increment, Math.min(current, configured));
    }

    @Override
    final boolean backoffWaitsForProbe() {
        return true;
    }
}
