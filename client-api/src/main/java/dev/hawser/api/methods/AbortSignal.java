package dev.hawser.api.methods;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.apache.hc.core5.concurrent.Cancellable;
import org.jspecify.annotations.Nullable;

/** Carries an abort to the calls of a request. There is nearly always one at most, so only further ones cost a set. */
final class AbortSignal {

    private static final AtomicReferenceFieldUpdater<AbortSignal, Cancellable> FIRST =
            AtomicReferenceFieldUpdater.newUpdater(AbortSignal.class, Cancellable.class, "first");

    private volatile boolean raised;
    private volatile @Nullable Cancellable first;
    private volatile @Nullable Set<Cancellable> others;

    void add(Cancellable listener) {
        if (!FIRST.compareAndSet(this, null, listener)) {
            others().add(listener);
        }
        // This publishes the listener and then reads the flag; raise does the reverse. So at least one of them cancels.
        if (raised) {
            listener.cancel();
        }
    }

    void remove(Cancellable listener) {
        Set<Cancellable> set = others;
        if (!FIRST.compareAndSet(this, listener, null) && set != null) {
            set.remove(listener);
        }
    }

    void raise() {
        raised = true;
        Cancellable listener = first;
        if (listener != null) {
            listener.cancel();
        }
        Set<Cancellable> set = others;
        if (set != null) {
            set.forEach(Cancellable::cancel);
        }
    }

    void lower() {
        raised = false;
    }

    boolean isRaised() {
        return raised;
    }

    private Set<Cancellable> others() {
        Set<Cancellable> set = others;
        if (set == null) {
            synchronized (this) {
                set = others;
                if (set == null) {
                    set = ConcurrentHashMap.newKeySet();
                    others = set;
                }
            }
        }
        return set;
    }
}
