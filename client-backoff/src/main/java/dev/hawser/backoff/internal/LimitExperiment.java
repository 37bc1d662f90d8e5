package dev.hawser.backoff.internal;

/**
 * Decides whether a {@link RejectionLimit} stays. Not thread-safe.
 *
 * <p>Until the server is seen to be full, the limit must lower the share of rejections and keep about as many attempts
 * at the server as the baseline had. At a full server, the places that this client loses have gone to others, so only
 * a gross loss ends the experiment: it means that those others do not hold back.
 *
 * <p>What the server holds stands in for goodput. Unlike goodput it can be measured from few answers, and does not move
 * when the server slows down.
 */
final class LimitExperiment implements Experiment {

    // The parts of the baseline's attempts that the server must still hold.
    private static final double LEAST_HELD = 0.75;
    private static final double LEAST_HELD_WHEN_FULL = 0.5;

    /** If few attempts were rejected, the loss may be no more than this part of their share. */
    private static final double MOST_LOST_PER_REJECTION = 0.75;

    // In baselines: the work by which it may fall behind, and the age at which it has worked.
    private static final int PATIENCE = 2;
    private static final int PATIENCE_WHEN_FULL = 5;
    private static final int PROVEN = 20;

    /** The part of the baseline's share of rejections that may remain, and the rejections beyond that which end it. */
    private static final double MOST_REJECTIONS = 0.7;

    private static final int EXCESS = 30;

    /** The most capacity that may be lost because places stand empty while answers and requests travel. */
    private static final double MOST_LOST_IN_TRANSIT = 0.03;

    /** A client with fewer places is assumed to share the server, whose other clients refill places too. */
    private static final double FEW_PLACES = 3;

    private final Baseline baseline;
    private final RejectionLimit limit;
    private final Excess excess = new Excess();
    private final long start;
    private long lastAcceptedAt;
    private double busy;
    private long answers;
    private long errors;

    /** The time in flight by which the limit has fallen behind. */
    private double deficit;

    private boolean worked;

    LimitExperiment(Baseline baseline, RejectionLimit limit, long now) {
        this.baseline = baseline;
        this.limit = limit;
        this.start = now;
        this.lastAcceptedAt = now;
    }

    @Override
    public double limit() {
        return limit.limit();
    }

    @Override
    public double rate() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public boolean allows(int inFlight, long now) {
        return limit.hasRoom(inFlight, now);
    }

    @Override
    public long nextChance(long otherwise, long now) {
        return limit.isResting() ? ClockMath.earlier(limit.restEnd(), otherwise) : otherwise;
    }

    @Override
    public boolean hasWorked() {
        return worked;
    }

    @Override
    public void addBusy(double nanos) {
        busy += nanos;
    }

    @Override
    public Verdict onAccepted(Ticket ticket, int inFlight, boolean binding, long now) {
        limit.onAccepted(ticket, inFlight, now);
        answers++;
        excess.onAccepted(MOST_REJECTIONS * baseline.rejectedShare());
        boolean full = limit.findsServerFull();
        if (binding) {
            double least = full ? LEAST_HELD_WHEN_FULL : LEAST_HELD;
            double expected = baseline.held() * Math.max(least, 1 - MOST_LOST_PER_REJECTION * baseline.rejectedShare());
            deficit = Math.max(0, deficit + expected * (double) (now - lastAcceptedAt) - busy);
        }
        busy = 0;
        lastAcceptedAt = now;
        worked |= full && deficit == 0 && (now - start) / baseline.length() >= PROVEN;
        if (baseline.isWorthPacing() && suggestsRateLimit()) {
            return Verdict.TRY_PACING;
        }
        boolean failed = limit.findsNoLoad()
                || (full ? isBehindBy(PATIENCE_WHEN_FULL) : isBehindBy(PATIENCE) || excess.isOver(EXCESS))
                || ((full || !baseline.mayBeMetered()) && losesInTransit());
        return failed ? Verdict.STOP : Verdict.GO_ON;
    }

    @Override
    public void onRejected(Ticket ticket, int inFlight, boolean latest, long now) {
        busy -= (double) (now - ticket.sentAt);
        limit.onRejected(ticket, inFlight, now);
        excess.onRejected(MOST_REJECTIONS * baseline.rejectedShare());
    }

    @Override
    public void onError(Ticket ticket, boolean latest, long now) {
        errors++;
    }

    @Override
    public void onPauseEnded() {
        limit.dropCut();
    }

    @Override
    public void relax() {
        limit.relax();
    }

    /** A rate limit rejects an attempt whether or not it takes the place of another. */
    private boolean suggestsRateLimit() {
        return baseline.blamesRate()
                ? limit.findsNoCeiling() || limit.findsNoLoad()
                : baseline.mayBeMetered() && limit.findsNoCeiling();
    }

    private boolean isBehindBy(double baselines) {
        return deficit > baselines * baseline.held() * (double) baseline.length();
    }

    /**
     * Without a queue, a place stands empty until its answer has come and the next attempt has arrived. In the baseline
     * it stood empty until the next of the spare attempts came, which is sooner if there were many.
     */
    private boolean losesInTransit() {
        double share = baseline.rejectedShare();
        double sparePerLatency = Math.max(FEW_PLACES, baseline.held()) * share / (1 - share);
        double tripsPerAnswer = 1 + (double) errors / (double) (answers + baseline.passed());
        return !limit.hasSeenQueue() && tripsPerAnswer * limit.transit() - 1 / sparePerLatency > MOST_LOST_IN_TRANSIT;
    }
}
