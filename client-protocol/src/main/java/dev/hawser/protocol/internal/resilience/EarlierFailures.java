package dev.hawser.protocol.internal.resilience;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The failures that a call has retried, which its last one carries as suppressed. Not thread-safe. */
public final class EarlierFailures {

    /** A handler may retry without end, so only the first are kept. */
    private static final int MOST = 16;

    private final List<IOException> failures = new ArrayList<>();

    /** Creates an empty list. */
    public EarlierFailures() {}

    /** Remembers a failure that is being retried. */
    public void add(IOException failure) {
        if (failures.size() < MOST) {
            failures.add(failure);
        }
    }

    /** Attaches the failures, oldest first, to the one that ends the call. */
    @SuppressWarnings("ReferenceEquality") // an executor may throw one instance twice, and it cannot suppress itself
    public void attachTo(Throwable last) {
        for (IOException failure : failures) {
            if (failure != last) {
                last.addSuppressed(failure);
            }
        }
    }
}
