package dev.hawser.backoff.internal;

import org.jspecify.annotations.Nullable;

/**
 * Keeps the queue of a server that never rejects short enough for callers to get their answers in time. However slow a
 * server is, there is no limit until attempts time out or are about to. Not thread-safe.
 *
 * <p>Behind a queue, latency is proportional to concurrency (Little's law), so each round scales the limit by the ratio
 * of the target to the latency, as FAST TCP does. Cuts are an experiment: if latency does not fall with them, the
 * server is slow at any load. They are then undone, and that latency becomes the base that the target leaves room for.
 * The first answers never set the base, since a client that has just started is slow itself.
 */
final class LatencyLimit {

    private static final double NONE = Double.POSITIVE_INFINITY;

    /** The target as a part of the callers' timeout. All clients of a server know it, which keeps their shares even. */
    private static final double TARGET = 0.33;

    /** At a latency beyond this part of the callers' timeout, timeouts are blamed on a queue. */
    private static final double DANGER = 0.55;

    /** After timeouts the limit does not grow at this part of the timeout, if that is this multiple of the quickest answer. */
    private static final double NEAR_DANGER = 0.45;

    private static final double FAR_SLOWER = 2.5;

    /** A surge is forecast when the attempts in flight would take this part of the timeout to be answered. */
    private static final double NEARLY_ALL = 0.9;

    /** Latency of this part of the timeout confirms the forecast, as a timeout does. */
    private static final double CONFIRMED = 0.8;

    /** The target is at least this multiple of the quickest round's latency, up to half of the timeout. */
    private static final double LEEWAY = 1.2;

    /** Latency of this multiple of the quickest round's shows a queue. */
    private static final double QUEUED = 1.5;

    /** The same for a single answer or a few, which scatter more. */
    private static final double DOUBLED = 2;

    /** The target is at least this multiple of the base, so that the server never waits for work. */
    private static final double HEADROOM = 1.3;

    /** A round applies this power of the ratio, since other clients make the same correction at the same time. */
    private static final double GAIN = 0.7;

    /** A round adds this times the limit's square root. That favours small clients, so shares converge. */
    private static final double ADDITION = 0.25;

    /** The most that a round multiplies or divides the limit by. */
    private static final double LARGEST_STEP = 2;

    /** An experiment is judged once concurrency has fallen to this share. A smaller change would be lost in noise. */
    private static final double JUDGED_AT = 0.7;

    /** The same for a server that is known to have been much faster. */
    private static final double JUDGED_DEEP_AT = 0.35;

    /** Behind a queue latency falls with the first power of concurrency, and without one not at all. */
    private static final double HELPFUL_POWER = 0.4;

    private static final int TIMEOUTS_OF_A_STALL = 3;

    /** A surge is cut to this part of the target, so that the next round sees the server with little queue. */
    private static final double AFTER_SURGE = 0.7;

    /** The most attempts that go to a server that has stalled before anything was known of it. */
    private static final double FIRST_GUESS = 8;

    /** An unused limit is lifted once nothing has timed out for this many timeouts, or for this long. */
    private static final int CALM = 3;

    private static final long LONGEST_CALM = 30 * ClockMath.SECOND;

    /** The longest time for which the last place stays unused after a timeout in a stall. */
    private static final long LONGEST_REST = 2 * ClockMath.SECOND;

    // In rounds.
    private static final int PATIENCE_AT_ONE = 8;
    private static final int FIRST_DOUBT_GAP = 4;
    private static final int LONGEST_DOUBT_GAP = 256;

    /** The figures before a series of cuts. */
    private record Experiment(double limit, double concurrency, double latency) {}

    private final LatencyRound round = new LatencyRound();
    private final RecentAnswers recent;
    private double limit = NONE;

    /** The latency without a queue, if that may be above the target, and otherwise zero. */
    private double base;

    /** The base that a cut has confirmed. Any other holds only until attempts time out. */
    private double provenBase;

    /** Whether the next round without timeouts may set the base. It may not once a queue has stalled the server. */
    private boolean presumesBase = true;

    private double quickestRound = NONE;
    private double quickestAnswer = NONE;

    private @Nullable Experiment experiment;
    private int roundsAtOne;
    private int doubtGap = FIRST_DOUBT_GAP;
    private int roundsUntilDoubt;

    /** The concurrency at which latency was last on target. */
    private double soundConcurrency = NONE;

    /** Whether the limit rests only on a forecast of timeouts. */
    private boolean provisional;

    /** The attempts that were in flight when that forecast was made. */
    private int surge;

    private long timedOutAt;
    private long restEnd;
    private boolean stalled;
    private int timeoutsInARow;

    /** The latest admission before the limit changed. The next round starts when a later one is answered. */
    private long changedAt;

    private boolean settling = true;

    LatencyLimit(long now) {
        recent = new RecentAnswers(now);
        timedOutAt = now - LONGEST_CALM;
        restEnd = now;
    }

    double limit() {
        return limit;
    }

    boolean hasRoom(int inFlight, long now) {
        return inFlight + 1 <= limit && !isResting(now);
    }

    boolean isResting(long now) {
        return stalled && now - restEnd < 0;
    }

    long restEnd() {
        return restEnd;
    }

    /** Hears of an answer. {@code sequence} is that of the latest admission. */
    void onAnswered(Ticket ticket, int inFlight, long sequence, long now) {
        timeoutsInARow = 0;
        double latency = (double) (now - ticket.sentAt);
        double budget = (double) ticket.budget;
        boolean fresh = ticket.sequence > changedAt;
        if (recent.isEmpty() && limit == NONE) {
            // The first answers to arrive are the quickest ones, and would make a round look too good.
            changedAt = sequence;
        }
        recent.add(latency, now);
        quickestAnswer = Math.min(quickestAnswer, latency);
        if (limit == NONE) {
            watchForSurge(budget, inFlight, sequence);
        } else if (provisional) {
            checkForecast(budget, fresh, sequence);
        } else if (stalled && fresh && hasCaughtUp(latency, budget)) {
            stalled = false;
            // A slow answer may yet have met a queue, which a second flood would fill again.
            boolean guess = soundConcurrency == NONE && latency > target(budget);
            change(Math.max(limit, guess ? FIRST_GUESS : soundConcurrency), sequence);
            // If it stalls again before a sound round, that was too much.
            soundConcurrency = soundConcurrency == NONE ? FIRST_GUESS : soundConcurrency / LARGEST_STEP;
        }
        if (settling) {
            settling = ticket.sequence <= changedAt;
            round.restart(now);
            return;
        }
        round.onAnswered(ticket, latency);
        if (round.isComplete(target(budget) / 2, now)) {
            change(afterRound(ticket.waited), sequence);
        }
    }

    /** Hears of a timeout. While other attempts are answered, their latency tells whether a queue is the cause. */
    void onTimedOut(Ticket ticket, long sequence, long now) {
        if (stalled && limit < 2 && ticket.waited) {
            // With many clients, even one attempt from each for every timeout keeps a small server from catching up.
            restEnd = now + Math.min(ticket.budget, LONGEST_REST);
        }
        double budget = (double) ticket.budget;
        if ((double) (now - ticket.sentAt) < fairChance(budget)) {
            // It was sent with so little time left that any server could have been too late.
            return;
        }
        round.onTimedOut();
        timedOutAt = now;
        provisional = false;
        boolean fresh = ticket.sequence > changedAt;
        boolean silent = now - recent.lastAt() >= (now - ticket.sentAt) / 2;
        double concurrency = Math.min(limit, ticket.concurrency);
        if (++timeoutsInARow >= TIMEOUTS_OF_A_STALL && silent && (fresh || !stalled)) {
            // The server is working on attempts whose callers have left. It catches up only if it gets little more.
            presumesBase &= soundConcurrency == NONE || !recent.hasRisen();
            stalled = true;
            startOver(Math.min(concurrency, soundConcurrency == NONE ? FIRST_GUESS : soundConcurrency), sequence);
        } else if (fresh
                && !settling
                && quickestRound != NONE
                && recent.latency() > danger(budget, Math.max(base, quickestRound))) {
            // Clients that each blamed the server for the others' queue all see these timeouts, and cut together.
            startOver(concurrency, sequence);
        }
    }

    /** Grows without an answer to go by. */
    void relax() {
        limit += Math.max(1, limit / 2);
    }

    /** Returns whether an answer shows a stall to be over. A server of which little is known may just be slow. */
    private boolean hasCaughtUp(double latency, double budget) {
        return latency <= target(budget) || (soundConcurrency == NONE && latency < DOUBLED * quickestAnswer);
    }

    private double target(double budget) {
        double leeway = quickestRound == NONE ? 0 : Math.min(LEEWAY * quickestRound, budget / 2);
        return Math.max(Math.max(TARGET * budget, leeway), HEADROOM * base);
    }

    /** Returns the time that an attempt must have had for its timeout to be the server's fault. */
    private double fairChance(double budget) {
        double needed = quickestRound == NONE ? TARGET * budget : Math.max(target(budget), QUEUED * quickestRound);
        return Math.min(needed, 0.95 * budget);
    }

    /** Returns the latency that shows a harmful queue at a server that is otherwise as quick as {@code normal}. */
    private static double danger(double budget, double normal) {
        return Math.max(DANGER * budget, Math.min(HEADROOM * normal, NEARLY_ALL * budget));
    }

    /** In a surge, what is sent now will wait far longer than what was just answered, so a round would end too late. */
    private void watchForSurge(double budget, int inFlight, long sequence) {
        boolean rising = recent.hasRisen() && recent.latency() > HEADROOM * base;
        if (rising && inFlight > recent.within(Math.max(NEARLY_ALL * budget, HEADROOM * target(budget))) + 2) {
            soundConcurrency = recent.within(AFTER_SURGE * target(budget));
            provisional = true;
            surge = inFlight;
            change(soundConcurrency + 1, sequence);
        }
    }

    /** A slow server that has just got more work looks like a surge, until its answers catch up. */
    private void checkForecast(double budget, boolean fresh, long sequence) {
        if (recent.latency() > Math.max(danger(budget, base), CONFIRMED * budget)) {
            provisional = false;
        } else if (fresh) {
            provisional = false;
            // If latency has doubled, there was a queue, even if not a harmful one yet.
            change(recent.hasRisen(DOUBLED) ? limit : Math.max(limit, surge), sequence);
        } else {
            limit = Math.max(limit, recent.within(AFTER_SURGE * target(budget)));
        }
    }

    private void startOver(double concurrency, long sequence) {
        base = provenBase;
        experiment = null;
        change(Math.max(1, concurrency / LARGEST_STEP), sequence);
        changedAt = sequence;
    }

    private double afterRound(boolean callsWait) {
        stalled = false;
        reviseBase();
        double concurrency = round.concurrency();
        double ratio = target(round.budget()) / round.latency();
        if (ratio < 1) {
            // A caller that sends one attempt at a time has made no queue.
            boolean harmless = (limit == NONE && !round.hasManyTimeouts()) || (concurrency < 1.5 && limit > 3);
            return harmless ? limit : tried(scaled(Math.min(limit, concurrency + 1), ratio));
        }
        experiment = null;
        roundsAtOne = 0;
        soundConcurrency = concurrency * Math.min(ratio, LARGEST_STEP);
        if (callsWait && concurrency < limit / 2) {
            // Something else is holding calls back, and they would all come at once if that stopped.
            return limit;
        }
        if (!isCalm() && round.latency() > Math.max(NEAR_DANGER * round.budget(), FAR_SLOWER * quickestAnswer)) {
            // The base includes the queue of other clients, and to grow on top of that would bring the timeouts back.
            return limit;
        }
        // The ratio of a slow server is never large, however much room it has.
        boolean slowButFree = round.latency() < base && round.latency() > TARGET * round.budget();
        double next = scaled(limit, slowButFree ? LARGEST_STEP : ratio);
        if (limit == NONE || next <= 3 * (concurrency + 3)) {
            return next;
        }
        // Soon after timeouts, demand may be low only because the circuit is open.
        return isCalm() ? NONE : limit;
    }

    private boolean isCalm() {
        return (double) (recent.lastAt() - timedOutAt) > Math.min(CALM * round.budget(), LONGEST_CALM);
    }

    private void reviseBase() {
        double atMost = round.latency() + round.error();
        quickestRound = Math.min(quickestRound, atMost);
        if (presumesBase && !round.hasManyTimeouts()) {
            presumesBase = false;
            // Latency that has doubled in a surge is that of a queue.
            boolean queued = limit != NONE && recent.hasRisen(DOUBLED);
            base = !queued && round.latency() > LEEWAY * TARGET * round.budget() ? atMost : 0;
        } else if (atMost < base) {
            base = (base + atMost) / 2;
            provenBase = Math.min(provenBase, base);
        }
        roundsUntilDoubt = Math.max(0, roundsUntilDoubt - 1);
        if (roundsUntilDoubt == 0 && round.hasManyTimeouts()) {
            // The base may itself include a queue, as for a client that joined a server that was already overloaded.
            roundsUntilDoubt = doubtGap;
            base = Math.min(provenBase, round.latency() / (HEADROOM * HEADROOM));
        }
    }

    private static double scaled(double limit, double ratio) {
        double factor = Math.max(1 / LARGEST_STEP, Math.min(Math.pow(ratio, GAIN), LARGEST_STEP));
        return Math.max(1, limit * factor + ADDITION * Math.sqrt(limit));
    }

    /** Returns the proposed limit, unless the cuts so far have not helped. */
    private double tried(double proposed) {
        double latency = round.latency();
        double concurrency = round.concurrency();
        Experiment before = experiment;
        if (before == null || latency > HEADROOM * before.latency()) {
            experiment = new Experiment(before == null ? limit : before.limit(), concurrency, latency);
            return proposed;
        }
        double kept = concurrency / before.concurrency();
        boolean conclusive =
                kept <= (latency > QUEUED * Math.max(provenBase, quickestRound) ? JUDGED_DEEP_AT : JUDGED_AT);
        if (!conclusive && (concurrency >= 1.5 || ++roundsAtOne < PATIENCE_AT_ONE)) {
            return proposed;
        }
        roundsAtOne = 0;
        if (conclusive && latency < before.latency() * Math.pow(kept, HELPFUL_POWER)) {
            experiment = new Experiment(concurrency + 1, concurrency, latency);
            return proposed;
        }
        base = latency;
        if (kept <= JUDGED_DEEP_AT) {
            provenBase = latency;
        } else if (!round.hasManyTimeouts()) {
            provenBase = Math.min(latency, quickestRound);
        }
        experiment = null;
        doubtGap = Math.min(2 * doubtGap, LONGEST_DOUBT_GAP);
        roundsUntilDoubt = doubtGap;
        return before.limit();
    }

    private void change(double next, long sequence) {
        if (Math.floor(next) != Math.floor(limit)) {
            changedAt = sequence;
            settling = true;
        }
        limit = next;
        round.restart(recent.lastAt());
    }
}
