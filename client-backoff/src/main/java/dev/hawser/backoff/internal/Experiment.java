package dev.hawser.backoff.internal;

/** One way of holding attempts back, which is judged against a {@link Baseline} for as long as it applies. */
interface Experiment {

    /** What is to follow an answer. */
    enum Verdict {
        GO_ON,
        TRY_PACING,
        STOP
    }

    /** Returns the attempts allowed in flight, which may be infinite. */
    double limit();

    /** Returns the attempts allowed per second, which may be infinite. */
    double rate();

    boolean allows(int inFlight, long now);

    /** Returns when time alone may next let an attempt pass, or {@code otherwise} if it will not. */
    long nextChance(long otherwise, long now);

    /** Returns whether it has done well for long enough to make up for earlier failures. */
    boolean hasWorked();

    default void onSent(long now) {}

    /** Adds time that attempts have spent in flight. */
    default void addBusy(double nanos) {}

    /**
     * Hears of an answer. {@code inFlight} still includes it.
     *
     * @param binding whether this experiment held the attempt back, without which low goodput is not its fault
     */
    Verdict onAccepted(Ticket ticket, int inFlight, boolean binding, long now);

    /** Hears of a rejection. {@code latest} says that nothing has been sent since. */
    void onRejected(Ticket ticket, int inFlight, boolean latest, long now);

    /** Hears of a failure that load did not cause. */
    void onError(Ticket ticket, boolean latest, long now);

    /** Hears that a {@link Pause} is over, during which little was in flight. */
    default void onPauseEnded() {}

    /** Grows without an answer to go by. */
    default void relax() {}
}
