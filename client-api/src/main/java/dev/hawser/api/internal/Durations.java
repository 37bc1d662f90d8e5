package dev.hawser.api.internal;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** Checks and prints the durations that users configure. */
public final class Durations {

    /** The limit on each read and write when nothing sets another. */
    public static final Duration DEFAULT_SOCKET_TIMEOUT = Duration.ofSeconds(60);

    /** Longer durations are cut to this, so that adding their nanoseconds to a clock reading cannot overflow. */
    private static final Duration LONGEST = Duration.ofDays(50 * 365);

    private Durations() {}

    /** Returns the duration, which must be zero or more. {@code what} begins the error message. */
    public static Duration notNegative(Duration value, String what) {
        if (requireNonNull(value, what).isNegative()) {
            throw new IllegalArgumentException(what + " must not be negative, but is " + value);
        }
        return value.compareTo(LONGEST) > 0 ? LONGEST : value;
    }

    /** Returns the duration, which must be more than zero. {@code what} begins the error message. */
    public static Duration positive(Duration value, String what) {
        if (requireNonNull(value, what).isZero() || value.isNegative()) {
            throw new IllegalArgumentException(what + " must be positive, but is " + value);
        }
        return notNegative(value, what);
    }

    /** Returns the nanoseconds of a duration that nothing has checked, cut to what a clock can add. */
    public static long toNanos(Duration value) {
        return value.isNegative() ? 0 : notNegative(value, "The duration").toNanos();
    }

    /** Prints a duration as "30 s" or "250 ms". */
    public static String format(Duration value) {
        long millis = value.toMillis();
        return millis >= 1000 && millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
    }
}
