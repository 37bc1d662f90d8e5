package dev.hawser.transport.internal;

import org.jspecify.annotations.Nullable;

/** Recognizes virtual threads, which Java 17 cannot name. */
public final class VirtualThreads {

    private static final @Nullable Class<?> TYPE = type();

    private VirtualThreads() {}

    /** Returns whether the current thread is one. */
    public static boolean isCurrent() {
        return TYPE != null && TYPE.isInstance(Thread.currentThread());
    }

    private static @Nullable Class<?> type() {
        try {
            return Class.forName("java.lang.BaseVirtualThread", false, null);
        } catch (ClassNotFoundException e) {
            return null;
        }
    }
}
