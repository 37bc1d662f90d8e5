package dev.hawser.backoff.internal;

import org.jspecify.annotations.Nullable;

/**
 * One attempt's place at a {@link AdmissionController}. While it waits, its holder calls {@link #poll} whenever its callback has run
 * and at {@link #lookAgainAt}. Once it is admitted, the holder reports one outcome; later reports are ignored. Every
 * ticket must be {@linkplain #cancel cancelled} if nothing else ends it. Thread-safe.
 */
public final class Ticket {

    /** Stands for a timeout that is not set. It is beyond any real one, and can still be added to a clock reading. */
    public static final long UNLIMITED = Long.MAX_VALUE / 4;

    /** Where a ticket stands. */
    public enum State {
        WAITING,
        ADMITTED,
        /** It waited for its whole lease timeout. */
        TIMED_OUT,
        /** It could no longer have been answered before its deadline. */
        SHED,
        ENDED
    }

    enum Outcome {
        ANSWERED,
        /** An answer whose latency says nothing, since a server that fails fast is not one that works fast. */
        ERROR,
        REJECTED,
        TIMED_OUT,
        TIMED_OUT_IN_POOL,
        UNKNOWN
    }

    /** How an attempt came by its place. */
    enum Role {
        /** It took the place of an attempt at the moment when that was answered, so it adds no load. */
        REPLACEMENT,
        /** It took the place of one that had just been rejected. */
        REPEAT,
        ADDITION
    }

    private final AdmissionController controller;
    final int endpoint;
    final long arrivedAt;
    final long timeLeft;

    /** The shorter of the call timeout and the socket timeout. A retry has less left, but that is no sign of a queue. */
    final long budget;

    // Written under the controller's lock.
    volatile State state = State.WAITING;
    volatile long lookAgainAt;
    volatile @Nullable Runnable callback;
    long usefulWait;
    long expiresAt;
    State expiresAs = State.TIMED_OUT;

    @Nullable
    Ticket older;

    @Nullable
    Ticket newer;

    boolean waited;
    long sentAt;

    /** Counts the controller's admissions, so that a policy can tell what was sent after its last decision. */
    long sequence;

    /** The attempts in flight once this one was. */
    int concurrency;

    /** Whether it was admitted while the pool was short of connections, and has none yet. */
    boolean awaitsLease;

    /** Whether it was admitted past the throttle, because its endpoint takes none of the server's capacity. */
    boolean exempt;

    /** Whether it was rejected, but by an endpoint that does so at any load. */
    boolean excused;

    /** The pause that it was sent in, as a trial. */
    Pause.@Nullable Period trialOf;

    /** Written by its holder, before that reports the rejection. */
    boolean rateLimited;

    Role role = Role.ADDITION;

    Ticket(AdmissionController controller, int endpoint, long now, long timeLeft, long budget) {
        this.controller = controller;
        this.endpoint = endpoint;
        this.arrivedAt = now;
        this.timeLeft = timeLeft;
        this.budget = budget;
    }

    boolean hasDeadline() {
        return timeLeft < UNLIMITED;
    }

    /** Returns whether it had to join the queue. */
    public boolean hasWaited() {
        return waited;
    }

    /** Returns how long it could wait from its arrival, and still be answered before its deadline. */
    public long usefulWait() {
        return usefulWait;
    }

    /** Returns the state, without looking at the time. */
    public State state() {
        return state;
    }

    /**
     * Sets what runs when another thread has changed the state or {@link #lookAgainAt}. It runs under no lock and must
     * not block. Call {@link #poll} afterwards, for a change that came first.
     */
    public void onChange(Runnable callback) {
        this.callback = callback;
    }

    /** Does what has fallen due, and returns the state. */
    public State poll(long now) {
        if (state == State.WAITING && now - lookAgainAt >= 0) {
            controller.poll(this, now);
        }
        return state;
    }

    /** Returns when a waiting ticket must be polled, even if its callback has not run. */
    public long lookAgainAt() {
        return lookAgainAt;
    }

    /** Returns whether the holder of this admitted ticket must report when it has {@linkplain #leased leased} a connection. */
    public boolean awaitsLease() {
        return awaitsLease;
    }

    /** Reports that the attempt has its connection. */
    public void leased(long now) {
        controller.leased(this, now);
    }

    /** Reports an answer for which the server did the work. */
    public void answered(long now) {
        controller.end(this, Outcome.ANSWERED, 0, now);
    }

    /** Reports an answer that is a server error, but no sign of overload. */
    public void answeredWithError(long now) {
        controller.end(this, Outcome.ERROR, 0, now);
    }

    /** Reports that the server turned the attempt away, and how long it asked the client to wait, or zero. */
    public void rejected(long retryAfter, long now) {
        controller.end(this, Outcome.REJECTED, retryAfter, now);
    }

    /** Reports a rejection for which the server blamed the client's rate. */
    public void rateLimited(long retryAfter, long now) {
        rateLimited = true;
        rejected(retryAfter, now);
    }

    /** Reports that the server did not answer in time. */
    public void timedOut(long now) {
        controller.end(this, Outcome.TIMED_OUT, 0, now);
    }

    /** Reports that the attempt got no connection in time. */
    public void timedOutInPool(long now) {
        controller.end(this, Outcome.TIMED_OUT_IN_POOL, 0, now);
    }

    /** Gives up the place, in the queue or in flight, and says nothing about the server. */
    public void cancel(long now) {
        controller.end(this, Outcome.UNKNOWN, 0, now);
    }
}
