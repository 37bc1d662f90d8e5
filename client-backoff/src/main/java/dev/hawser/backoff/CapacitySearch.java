package dev.hawser.backoff;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of {@link AdaptiveBackoffManager} for one route. Not thread-safe.
 *
 * <p>As in TCP Vegas, a server that answers in {@code base} when it has no queue, and now takes {@code mean} under a
 * limit of n, is working on {@code n * base / mean} requests. The limit aims a little above that. Since the base may be
 * out of date, every cut for latency is a trial: if latency does not fall with the limit, there was no queue of our
 * making, so the cut is undone and the base corrected.
 */
final class CapacitySearch {

    /** The limit aims at this multiple of the server's capacity, so that the server never waits for work. */
    private static final double HEADROOM = 1.25;

    /** Latency within this multiple of the base shows no queue. */
    private static final double NO_QUEUE = 1.1;

    /** Smaller cuts are not worth closing connections for, and their effect is lost in noise. */
    private static final double SMALLEST_CUT = 0.8;

    /** The share of a limit that is kept by a trial of whether the base itself includes a queue. */
    private static final double ROUTINE_CUT = 0.7;

    /** Scattered rejections are forgiven at this rate per answer: a lower limit would not cure them. */
    private static final double FORGIVEN = 0.1;

    /** After growth has met rejections, the next try waits for this many answers or this long. */
    private static final int HOLD_ANSWERS = 100;

    private static final long HOLD_TIME = TimeUnit.MILLISECONDS.toNanos(2500);

    private static final long FIRST_TRIAL = TimeUnit.SECONDS.toNanos(1);
    private static final long MIN_TRIAL_GAP = TimeUnit.SECONDS.toNanos(10);
    private static final long MAX_TRIAL_GAP = TimeUnit.SECONDS.toNanos(80);
    private static final int MIN_TRIAL_GAP_IN_LATENCIES = 50;

    /** The limit and the latency before a cut whose effect is yet to be seen. */
    private record Trial(int limit, double mean) {}

    private double base = Double.POSITIVE_INFINITY;
    private double forgivable;
    private int step = 1;
    private boolean growing;
    private long holdAnswers;
    private long holdEnd;
    private @Nullable Trial trial;
    private long trialGap = MIN_TRIAL_GAP;
    private long nextTrial;

    CapacitySearch(long now) {
        nextTrial = now + FIRST_TRIAL;
    }

    /** Notes requests that were not rejected. */
    void onAnswers(long count, int limit) {
        forgivable = Math.min(forgivable + FORGIVEN * (double) count, 2 + limit / 25.0);
        holdAnswers = Math.max(0, holdAnswers - count);
    }

    /** Returns the next limit. Each rejection costs one connection, which leaves just those that the server accepts. */
    int afterRejections(int count, int limit, long now) {
        int forgiven = Math.min(count, (int) forgivable);
        forgivable -= forgiven;
        if (count == forgiven) {
            return limit;
        }
        if (growing) {
            holdAnswers = HOLD_ANSWERS;
            holdEnd = now + HOLD_TIME;
        }
        growing = false;
        step = 1;
        trial = null;
        return Math.max(1, limit - (count - forgiven));
    }

    /** Returns the next limit, which the caller bounds. */
    int afterRound(Round.Latency latency, int limit, long now) {
        Trial tried = trial;
        trial = null;
        if (latency.mean() == 0) {
            return tried != null ? tried.limit() : grown(limit, limit, now);
        }
        if (tried != null) {
            return judge(tried, latency, limit, now);
        }
        // Each estimate leans by its error toward a higher limit, since noise must not throttle a healthy server.
        base = Math.min(base, latency.mean() + 2 * latency.error());
        double slowdown = Math.max(1, (latency.mean() - latency.error()) / base);
        int target = (int) (limit * HEADROOM / slowdown) + 1;
        double use = latency.concurrency() / limit;
        if (use < 0.5) {
            return grown(limit, limit, now);
        }
        if (target < limit * SMALLEST_CUT) {
            return beginTrial(latency, limit, Math.max(target, limit / 2));
        }
        if (use > ROUTINE_CUT && limit > 2 && now - nextTrial >= 0) {
            return beginTrial(latency, limit, (int) (limit * ROUTINE_CUT));
        }
        return grown(limit, slowdown <= NO_QUEUE ? limit : target - limit, now);
    }

    /** Grows by a step that doubles for as long as nothing objects, but by no more than {@code room}. */
    private int grown(int limit, int room, long now) {
        if (room <= 0 || (holdAnswers > 0 && now - holdEnd < 0)) {
            return limit;
        }
        int growth = Math.min(Math.min(step, room), Integer.MAX_VALUE / 2);
        growing = true;
        step = Math.max(step, 2 * growth);
        return limit + Math.min(growth, Integer.MAX_VALUE - limit);
    }

    private int beginTrial(Round.Latency latency, int limit, int cut) {
        trial = new Trial(limit, latency.mean());
        return cut;
    }

    private int judge(Trial tried, Round.Latency latency, int limit, long now) {
        // Behind a queue, latency falls in proportion to the limit; without one, not at all. This is halfway between.
        boolean helped = latency.mean() < tried.mean() * Math.sqrt((double) limit / tried.limit());
        double measured = latency.mean() + latency.error();
        boolean baseHadQueue = helped && measured * NO_QUEUE < base;
        base = helped ? Math.min(base, measured) : measured;
        trialGap = helped ? MIN_TRIAL_GAP : Math.min(2 * trialGap, MAX_TRIAL_GAP);
        nextTrial = baseHadQueue ? now : now + Math.max(trialGap, (long) (MIN_TRIAL_GAP_IN_LATENCIES * latency.mean()));
        step = Math.max(1, limit / 4);
        return helped ? limit : tried.limit();
    }
}
