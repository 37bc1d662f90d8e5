package dev.hawser.api;

/** The source of every interval that Hawser measures. Implementations must be thread-safe. */
@FunctionalInterface
public interface MonotonicClock {

    /** The clock of {@link System#nanoTime()}. */
    MonotonicClock SYSTEM = System::nanoTime;

    /** Returns nanoseconds since an arbitrary origin. Only differences between readings have a meaning. */
    long nanoTime();
}
