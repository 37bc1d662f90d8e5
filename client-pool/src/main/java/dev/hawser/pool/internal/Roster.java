package dev.hawser.pool.internal;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set that every call joins and leaves, and that is seldom read. A hash set would have all threads write to the same
 * cache lines, so threads are spread over benches of seats, a line each, and only what finds that full is hashed.
 * Thread-safe. A reader sees every member that stays for the whole of its read.
 *
 * @param <T> a member, which is equal only to itself
 */
public final class Roster<T> {

    private static final int BENCHES = 32;

    /** As many references as fill a cache line. */
    private static final int STRIDE = 16;

    private static final int SEATS = 4;

    private final AtomicReferenceArray<@Nullable T> seats = new AtomicReferenceArray<>(BENCHES * STRIDE);
    private final Set<T> standing = ConcurrentHashMap.newKeySet();

    /** Creates an empty roster. */
    public Roster() {}

    /** Returns this thread's bench. A member keeps it, since it may leave on another thread. */
    public static int bench() {
        return ((int) Thread.currentThread().getId() & (BENCHES - 1)) * STRIDE;
    }

    /** Adds a member that is not there yet. */
    public void add(T member, int bench) {
        if (!swap(bench, null, member)) {
            standing.add(member);
        }
    }

    /** Removes a member, and returns whether it was there. Of two threads that try, one succeeds. */
    public boolean remove(T member, int bench) {
        return swap(bench, member, null) || standing.remove(member);
    }

    /** Visits each member. */
    public void forEach(Consumer<? super T> visitor) {
        for (int seat = 0; seat < seats.length(); seat++) {
            T member = seats.get(seat);
            if (member != null) {
                visitor.accept(member);
            }
        }
        standing.forEach(visitor);
    }

    boolean isEmpty() {
        for (int seat = 0; seat < seats.length(); seat++) {
            if (seats.get(seat) != null) {
                return false;
            }
        }
        // The set's size can pass through zero while other members come and go.
        return !standing.iterator().hasNext();
    }

    private boolean swap(int bench, @Nullable T expected, @Nullable T replacement) {
        for (int seat = bench; seat < bench + SEATS; seat++) {
            if (seats.get(seat) == expected && seats.compareAndSet(seat, expected, replacement)) {
                return true;
            }
        }
        return false;
    }
}
