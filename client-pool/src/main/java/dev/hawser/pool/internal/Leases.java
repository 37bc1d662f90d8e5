package dev.hawser.pool.internal;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits for a pool's future without ever losing its entry. */
public final class Leases {

    private Leases() {}

    /**
     * Returns the entry, or else withdraws the lease and throws. An entry that wins the race with a timeout or an
     * interrupt is returned, and the interrupt stays set.
     */
    public static <E> E awaitOrCancel(Future<E> lease, long nanos)
            throws ExecutionException, InterruptedException, TimeoutException {
        try {
            return lease.get(nanos, TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            if (lease.cancel(false)) {
                throw e;
            }
        } catch (InterruptedException e) {
            if (lease.cancel(false)) {
                throw e;
            }
            Thread.currentThread().interrupt();
        }
        // The outcome came first, so this does not wait.
        return lease.get();
    }
}
