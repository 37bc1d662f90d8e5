package dev.hawser.backoff.internal;

/**
 * Decides how far a {@link Pacer} may lower the rate, and whether it stays. Not thread-safe.
 *
 * <p>The rate keeps to the baseline's goodput until rejections have clearly fallen, which shows that they come from load
 * and that any other clients hold back too. It may then fall further, since the baselines of several clients can add up
 * to more than their server allows. Rejections that go on at either floor end the experiment.
 */
final class PacingExperiment implements Experiment {

    /** The part of the baseline's share of rejections that may remain, and the rejections beyond that which end it. */
    private static final double MOST_REJECTIONS = 0.7;

    private static final int EXCESS = 10;

    /** Rejections have clearly fallen once there were this many fewer than that part. */
    private static final int RELIEF = 8;

    /** The floor from then on, as a part of the baseline's goodput. */
    private static final double LOWEST = 0.6;

    /** A server that demands gaps meters each client, so no other can drive the rate down. */
    private static final double LOWEST_WITH_GAPS = 0.25;

    private static final double NEAR_FLOOR = 1.05;

    /** The part of the baseline's goodput that must be kept, and the baselines by which it may fall behind. */
    private static final double LEAST_GOODPUT = 0.97;

    private static final double LEAST_GOODPUT_WITH_GAPS = 0.92;
    private static final double PATIENCE = 0.7;

    /** The baselines after which it has worked. */
    private static final int PROVEN = 10;

    /** Errors raise the rate as answers do, up to this many in a row. A longer run may be a blip. */
    private static final int COUNTED_ERRORS = 3;

    private final Baseline baseline;
    private final Pacer pacer;
    private final Excess excess = new Excess();
    private final long start;
    private long lastAcceptedAt;
    private double relief;
    private boolean relieved;

    /** The attempts that got past the rate limit and then failed, since the last answer. */
    private int errors;

    /** The answers by which pacing has fallen behind. */
    private double deficit;

    private boolean worked;

    PacingExperiment(Baseline baseline, boolean keepGaps, long now) {
        this.baseline = baseline;
        this.pacer = new Pacer(baseline, keepGaps, now);
        this.start = now;
        this.lastAcceptedAt = now;
    }

    /** Returns whether rejections fell clearly, which shows that they come from load. */
    boolean hasRelieved() {
        return relieved;
    }

    boolean keepsGaps() {
        return pacer.keepsGaps();
    }

    @Override
    public double limit() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double rate() {
        return pacer.rate();
    }

    @Override
    public boolean allows(int inFlight, long now) {
        return now - pacer.nextAt() >= 0;
    }

    @Override
    public long nextChance(long otherwise, long now) {
        return now - pacer.nextAt() >= 0 ? otherwise : pacer.nextAt();
    }

    @Override
    public boolean hasWorked() {
        return worked;
    }

    @Override
    public void onSent(long now) {
        pacer.onSent(now);
    }

    @Override
    public Verdict onAccepted(Ticket ticket, int inFlight, boolean binding, long now) {
        for (int i = 0; i <= Math.min(errors, COUNTED_ERRORS); i++) {
            relief += MOST_REJECTIONS * baseline.rejectedShare();
            relieved |= relief > RELIEF;
            pacer.onAccepted(ticket.waited, floor(), now);
            excess.onAccepted(toleratedShare());
        }
        // Under a stated limit, goodput also falls when the allowance does, or when other clients take more of it.
        boolean judged = !baseline.saysRateLimit() || (pacer.keepsGaps() && pacer.rate() >= baseline.goodput());
        if (binding && judged) {
            double least = pacer.keepsGaps() ? LEAST_GOODPUT_WITH_GAPS : LEAST_GOODPUT;
            double expected = least * baseline.goodput() / ClockMath.SECOND * (double) (now - lastAcceptedAt);
            deficit = Math.max(0, deficit + expected - 1 - errors);
        }
        errors = 0;
        lastAcceptedAt = now;
        worked |= relieved && !isAtFloor() && deficit == 0 && (now - start) / baseline.length() >= PROVEN;
        boolean failed = excess.isOver(EXCESS) || deficit > PATIENCE * baseline.passed();
        return failed || pacer.isNeedless(now) ? Verdict.STOP : Verdict.GO_ON;
    }

    @Override
    public void onRejected(Ticket ticket, int inFlight, boolean latest, long now) {
        if (baseline.saysRateLimit() && !ticket.rateLimited) {
            // This server has a status for its rate limit, so any other has another cause.
            onError(ticket, latest, now);
            return;
        }
        pacer.onRejected(ticket, latest, now);
        relief = Math.max(0, relief - 1 + MOST_REJECTIONS * baseline.rejectedShare());
        if (isAtFloor()) {
            excess.onRejected(toleratedShare());
        }
    }

    @Override
    public void onError(Ticket ticket, boolean latest, long now) {
        if (baseline.isNoRateLimit(ticket) && !baseline.ignoresErrors()) {
            errors++;
        } else {
            pacer.giveBackTurn(latest, now);
        }
    }

    private double floor() {
        return baseline.goodput() * (relieved ? (pacer.keepsGaps() ? LOWEST_WITH_GAPS : LOWEST) : 1);
    }

    private boolean isAtFloor() {
        return pacer.rate() < NEAR_FLOOR * floor();
    }

    private double toleratedShare() {
        return relieved ? pacer.targetOdds() : MOST_REJECTIONS * baseline.rejectedShare();
    }
}
