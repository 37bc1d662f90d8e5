package dev.hawser.backoff.internal;

/**
 * Spaces attempts for a server that meters their rate, which no limit on concurrency can satisfy. Not thread-safe.
 *
 * <p>Each rejection takes a step from the rate and each answer adds a part of one, so the rate settles where a small
 * share of the attempts is rejected. The server's allowance is then used up, however many clients share it. That share
 * is larger at a low rate, so small clients gain on large ones.
 *
 * <p>A server that demands a gap between attempts saves up nothing, so there the pacer makes up for no lost time, and
 * follows a rejection at once with another attempt.
 */
final class Pacer {

    /** The largest part of the rate that one rejection takes. */
    private static final double STEP = 0.025;

    /** What the steps of one second add up to at most. Limits are stated per second, and object that late. */
    private static final double STEPS_PER_SECOND = 1.2;

    /** The most that one run of rejections takes, since it may be a blip. */
    private static final double LARGEST_CUT = 0.15;

    /** The rejections per answer that are aimed at: a factor, and the power of the rate that it is applied to. */
    private static final double ODDS = 0.3;

    private static final double ODDS_POWER = -0.3;

    /** The same under gaps, and what it is divided by if each rejection is heard of too late to save its turn. */
    private static final double ODDS_WITH_GAPS = 0.05;

    private static final double IF_HEARD_LATE = 4;

    /** Growth speeds up when this many expected rejections have not come, and none has for a second. */
    private static final double BOLD_AFTER = 3;

    private static final double BOLD_WITH_GAPS_AFTER = 1.3;

    /** The most steps that an answer then adds. With gaps and few answers per second, it is more. */
    private static final double BOLDEST = 0.8;

    private static final double BOLDEST_WITH_GAPS = 3;

    // Pacing is needless after this many expected rejections have not come, in at least this time.
    private static final double NEEDLESS_AFTER = 30;
    private static final long NEEDLESS_TIME = 10 * ClockMath.SECOND;

    /** Unused turns are saved up to this number, or for this time if that is more. */
    private static final int SAVED_TURNS = 3;

    private static final long SAVED_TIME = 50 * ClockMath.MILLISECOND;

    /** Timers wake late, and by up to this much the next attempt makes up for it even where gaps are kept. */
    private static final long TIMER_SLACK = ClockMath.MILLISECOND;

    /** The part of a gap that follows a rejection, and how it grows along a run, so that the server is not hammered. */
    private static final double FIRST_REPEAT = 0.03;

    private static final double REPEAT_GROWTH = 2.5;

    private final LatencyEstimate rejectionLatency = new LatencyEstimate();
    private final boolean keepsGaps;
    private final double backgroundOdds;
    private double rate;
    private long nextAt;
    private int rejectionsInARow;
    private long rejectedAt;

    /** The rejections that were expected since the last one. The first rate is a guess, so growth starts bold. */
    private double overdue = BOLD_AFTER;

    Pacer(Baseline baseline, boolean keepsGaps, long now) {
        this.keepsGaps = keepsGaps;
        backgroundOdds = baseline.backgroundOdds();
        rate = baseline.likelyRate();
        nextAt = now;
        rejectedAt = now - ClockMath.SECOND;
    }

    boolean keepsGaps() {
        return keepsGaps;
    }

    /** Returns the attempts allowed per second. */
    double rate() {
        return rate;
    }

    long nextAt() {
        return nextAt;
    }

    /** Returns the rejections per answer at which the rate stays as it is. */
    double targetOdds() {
        double lostTurn = Math.min(1, (double) rejectionLatency.mean() / (double) interval());
        double withGaps = ODDS_WITH_GAPS / (1 + (IF_HEARD_LATE - 1) * lostTurn);
        return backgroundOdds + (keepsGaps ? withGaps : ODDS * Math.pow(rate + 2, ODDS_POWER));
    }

    boolean isNeedless(long now) {
        return overdue >= NEEDLESS_AFTER && now - rejectedAt >= NEEDLESS_TIME;
    }

    void onSent(long now) {
        if (keepsGaps) {
            nextAt = now - nextAt <= TIMER_SLACK ? nextAt : now;
        } else {
            nextAt = ClockMath.later(nextAt, now - Math.max(SAVED_TIME, SAVED_TURNS * interval()));
        }
        nextAt += interval();
    }

    /** Hears of an answer. The rate grows only if it has held that attempt back, and falls no lower than the floor. */
    void onAccepted(boolean waited, double floor, long now) {
        double step = Math.min(STEP, STEPS_PER_SECOND / rate);
        rate = Math.max(floor, rate * (1 - Math.min(rejectionsInARow * step, LARGEST_CUT)));
        rejectionsInARow = 0;
        double odds = targetOdds();
        overdue += odds;
        if (waited) {
            rate *= 1 + step * (odds + boldness(step, now));
        }
    }

    /** Returns the steps that an answer adds because rejections have stopped. Gaps are enforced at once, unlike a bucket. */
    private double boldness(double step, long now) {
        double quiet = (double) (now - rejectedAt) / ClockMath.SECOND;
        if (!keepsGaps) {
            return Math.max(0, Math.min(Math.min(overdue / BOLD_AFTER, quiet) - 1, BOLDEST));
        }
        double beyond = Math.max(0, Math.min(overdue / BOLD_WITH_GAPS_AFTER, quiet) - 1);
        return Math.min(BOLDEST_WITH_GAPS * beyond, step * rate < 1 ? BOLDEST_WITH_GAPS : BOLDEST);
    }

    void onRejected(Ticket ticket, boolean latest, long now) {
        rejectionLatency.add(ticket.sentAt, now);
        if (keepsGaps && latest) {
            double part = Math.min(1, FIRST_REPEAT * Math.pow(REPEAT_GROWTH, rejectionsInARow));
            nextAt = ClockMath.earlier(nextAt, now + (long) (part * (double) interval()));
        }
        rejectionsInARow++;
        overdue = 0;
        rejectedAt = now;
    }

    /** Gives back the turn of an attempt that used none of the allowance. */
    void giveBackTurn(boolean latest, long now) {
        if (!keepsGaps) {
            nextAt -= interval();
        } else if (latest) {
            nextAt = ClockMath.earlier(nextAt, now);
        }
    }

    private long interval() {
        return (long) (ClockMath.SECOND / rate);
    }
}
