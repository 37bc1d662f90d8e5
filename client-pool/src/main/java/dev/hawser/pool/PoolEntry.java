package dev.hawser.pool;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A pooled connection and what the pool knows about it. Only the current holder may call the setters; the pool makes
 * their effects visible to the next holder. Only closing is thread-safe.
 *
 * @param <T> the route
 * @param <C> the connection
 */
public abstract class PoolEntry<T, C> {

    private final T route;
    private final C connection;
    private @Nullable Object state;
    private @Nullable Object holder;
    private long keepAliveNanos = Nanos.UNLIMITED;

    /** Set once, before the first lease. */
    @Nullable
    Slot<?, ?> slot;

    /** Creates an entry with no state and no keep-alive limit. */
    protected PoolEntry(T route, C connection) {
        this.route = Objects.requireNonNull(route, "route");
        this.connection = Objects.requireNonNull(connection, "connection");
    }

    /** Returns where the connection leads. */
    public final T getRoute() {
        return route;
    }

    /** Returns the connection, which only the holder may use. */
    public final C getConnection() {
        return connection;
    }

    /** Returns the state that a lease must ask for to be given this entry, or null if any lease may have it. */
    public final @Nullable Object getState() {
        return state;
    }

    /** Reserves this entry for leases with an equal state, such as the user that the connection is logged in as. */
    public final void setState(@Nullable Object state) {
        this.state = state;
    }

    /**
     * Sets how long this entry may be idle after a release and still be reused. Null is no limit; zero or less closes it
     * on release.
     */
    public final void updateExpiry(@Nullable Duration keepAlive) {
        keepAliveNanos = Nanos.of(keepAlive);
    }

    /** Names the holder until the release. Its {@code toString()} is called, on any thread, to explain a timeout. */
    public final void setHolder(@Nullable Object holder) {
        this.holder = holder;
    }

    /** Returns how long this entry had been idle when the current lease took it: zero for a new entry. */
    public final Duration getIdleTime() {
        return Duration.ofNanos(slot == null ? 0 : slot.idleBeforeLease());
    }

    /**
     * Closes the connection. It must be idempotent and safe on any thread, because a shutdown closes leased entries too.
     */
    public abstract void close();

    /** Tells whether the connection is known to be closed. It must be quick, and safe on any thread. */
    public abstract boolean isClosed();

    final @Nullable Object holder() {
        return holder;
    }

    final long keepAliveNanos() {
        return keepAliveNanos;
    }
}
