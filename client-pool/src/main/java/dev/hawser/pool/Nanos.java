package dev.hawser.pool;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Time limits as plain numbers. */
final class Nanos {

    static final long UNLIMITED = Long.MAX_VALUE;

    private Nanos() {}

    /** Converts without overflow; null is no limit. */
    static long of(@Nullable Duration limit) {
        return limit == null ? UNLIMITED : TimeUnit.NANOSECONDS.convert(limit);
    }

    static long positive(@Nullable Duration limit, String name) {
        long nanos = of(limit);
        if (nanos <= 0) {
            throw new IllegalArgumentException(name + " must be positive, or null for no limit: " + limit);
        }
        return nanos;
    }
}
