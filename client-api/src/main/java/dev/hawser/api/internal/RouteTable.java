package dev.hawser.api.internal;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.MonotonicClock;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A policy's state for each route. The traffic itself sweeps out idle routes, so the table needs no thread, and using
 * a known route takes no lock and seldom writes. Thread-safe.
 *
 * @param <S> the state of one route
 */
public final class RouteTable<S> {

    /** Beyond this many routes, those unused for longest are dropped early. */
    public static final int MAX_ROUTES = 10_000;

    /** Times of use are this coarse, so that the threads of a busy route do not all write to one field. */
    private static final long GRAIN = TimeUnit.SECONDS.toNanos(1);

    private final ConcurrentHashMap<HttpRoute, Row<S>> rows = new ConcurrentHashMap<>();
    private final AtomicBoolean sweeping = new AtomicBoolean();
    private final MonotonicClock clock;
    private final Function<HttpRoute, S> factory;
    private final Predicate<S> retire;
    private volatile long idleNanos;
    private volatile long sweptAt;

    /** Creates a table whose states can simply be forgotten. */
    public RouteTable(MonotonicClock clock, Duration idleTime, Function<HttpRoute, S> factory) {
        this(clock, idleTime, factory, state -> true);
    }

    /** Creates a table that calls {@code retire} before it drops a state, and keeps the state if that returns false. */
    public RouteTable(MonotonicClock clock, Duration idleTime, Function<HttpRoute, S> factory, Predicate<S> retire) {
        this.clock = requireNonNull(clock, "clock");
        this.factory = factory;
        this.retire = retire;
        this.idleNanos = Durations.toNanos(idleTime);
        this.sweptAt = clock.nanoTime();
    }

    /** Reads the table's clock. */
    public long now() {
        return clock.nanoTime();
    }

    /** Changes how long a route may go unused. */
    public void setIdleTime(Duration idleTime) {
        idleNanos = Durations.toNanos(idleTime);
    }

    /** Marks the route as used and returns its state, making one if need be. */
    public S get(HttpRoute route, long now) {
        S state = find(route, now);
        if (state != null) {
            return state;
        }
        if (rows.size() >= MAX_ROUTES) {
            sweep(now);
        }
        var fresh = new Row<>(factory.apply(route), now);
        return Objects.requireNonNullElse(rows.putIfAbsent(route, fresh), fresh).state;
    }

    /** Marks the route as used and returns its state, if it has one. */
    public @Nullable S find(HttpRoute route, long now) {
        if (now - sweptAt >= idleNanos / 4) {
            sweep(now);
        }
        Row<S> row = rows.get(requireNonNull(route, "route"));
        if (row == null) {
            return null;
        }
        if (now - row.usedAt >= GRAIN) {
            row.usedAt = now;
        }
        return row.state;
    }

    /** Returns the route's state, if it has one, without keeping it alive. */
    public @Nullable S peek(HttpRoute route) {
        Row<S> row = rows.get(requireNonNull(route, "route"));
        return row == null ? null : row.state;
    }

    /** Returns an immutable map of one property of each state, leaving out the routes where it is null. */
    public <V> Map<HttpRoute, V> snapshot(Function<S, @Nullable V> property) {
        Map<HttpRoute, V> values = new HashMap<>();
        rows.forEach((route, row) -> {
            V value = property.apply(row.state);
            if (value != null) {
                values.put(route, value);
            }
        });
        return Collections.unmodifiableMap(values);
    }

    private void sweep(long now) {
        if (!sweeping.compareAndSet(false, true)) {
            return;
        }
        try {
            sweptAt = now;
            dropIdle(now, idleNanos, Integer.MAX_VALUE);
            if (rows.size() >= MAX_ROUTES) {
                // A tenth goes at once, so that a stream of new routes does not pay for a sort each.
                long[] ages = rows.values().stream()
                        .mapToLong(row -> now - row.usedAt)
                        .sorted()
                        .toArray();
                int kept = MAX_ROUTES - MAX_ROUTES / 10;
                dropIdle(now, ages[kept] + 1, Integer.MAX_VALUE);
                dropIdle(now, ages[kept], rows.size() - kept);
            }
        } finally {
            sweeping.set(false);
        }
    }

    private void dropIdle(long now, long age, int most) {
        int dropped = 0;
        for (Iterator<Row<S>> each = rows.values().iterator(); dropped < most && each.hasNext(); ) {
            Row<S> row = each.next();
            if (now - row.usedAt >= age && retire.test(row.state)) {
                each.remove();
                dropped++;
            }
        }
    }

    private static final class Row<S> {
        final S state;
        volatile long usedAt;

        Row(S state, long usedAt) {
            this.state = state;
            this.usedAt = usedAt;
        }
    }
}
