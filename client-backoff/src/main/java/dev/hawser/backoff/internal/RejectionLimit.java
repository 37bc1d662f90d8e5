package dev.hawser.backoff.internal;

import dev.hawser.backoff.internal.Ticket.Role;
import java.util.SplittableRandom;

/**
 * Finds how many attempts a server holds before it rejects one. Not thread-safe.
 *
 * <p>A rejection does not cut the limit at once. Its place rests instead, so that fast rejections cannot spin. The cut
 * follows when a later attempt has been answered, and starts from the number that the server is then seen to hold.
 * After a blip that is as many as before, so nothing has to be regrown.
 *
 * <p>An attempt that replaces an answered one adds no load. A server is full if it takes those and rejects additions.
 * The share of replacements that it rejects too becomes the {@link BackgroundRejections}, which causes no cut.
 *
 * <p>Shares even out because a large client gives up more places in a cut than a small one. A client that is alone
 * would only leave workers idle by that, so it gives up no more than the server's queue covers.
 */
final class RejectionLimit {

    /** How often chance may pass for load just above the ceiling, where a needless cut only delays growth. */
    private static final double CHANCE_AT_CEILING = 0.12;

    /** The same for a client that holds no place at a full server, and so has none to lose. */
    private static final double CHANCE_WITHOUT_PLACE = 0.35;

    /** Without load, additions are accepted nearly as often as replacements: less often by at most this part. */
    private static final double NO_LOAD = 0.2;

    // The standard errors that the findings of no ceiling and of no load must hold with.
    private static final double LIKELY = 1;
    private static final double VERY_LIKELY = 2.3;

    /** With more of a latency in transit, an attempt that did not wait says too little about the ceiling. */
    private static final double LITTLE_TRANSIT = 0.04;

    /** What an answer adds to a limit of one. It is about the odds of a rejection at a full server. */
    private static final double GROWTH = 0.2;

    /** The same where yielded places must be regained, which is never more than {@link #GROWTH} for any limit. */
    private static final double GROWTH_WHEN_SHARED = 0.35;

    // The places added in a round trip while every addition finds a worker idle, and while below a firm ceiling.
    private static final double GROWTH_WHEN_IDLE = 2;
    private static final double REGROWTH = 1.5;

    /** Growth beyond the ceiling starts to speed up after this many round trips, and doubles after thrice as many. */
    private static final double PATIENCE = 2;

    /** The limit is lifted at this multiple of what is used. */
    private static final double UNUSED = 4;

    /** The share of its places that a client gives up in a cut, for others to take. */
    private static final double YIELD_WITH_QUEUE = 0.3;

    /** Without a queue it is this times their square root, which is soon regained if nobody takes them. */
    private static final double YIELD = 0.55;

    /** A client that may be alone gives up at most this part of the queue. */
    private static final double QUEUE_YIELDED = 0.8;

    /** A client with few places gives up a smaller share, which is the square of their number over this one. */
    private static final double SMALL_CLIENT = 10;

    /** A client that has lost places to others asks for more this many times as often, at most. */
    private static final double MOST_URGENCY = 3;

    /** A client that meets the same ceiling this many more times may be alone, and then yields only now and again. */
    private static final int ALONE_AFTER = 2;

    private static final int YIELD_INTERVAL_ALONE = 10;
    private static final double SAME_CEILING = 0.05;

    /** Without a queue, a client with no more places than this keeps them, since one idle worker would cost much. */
    private static final int FEW_PLACES = 3;

    /** A client that yields nothing leaves its places empty for this share of the time, so that others can take them. */
    private static final double VACANCY = 0.01;

    // In latencies: the rest of a rejected place, and the first and the longest rest of a client that holds none.
    private static final double REST = 1.5;
    private static final double FIRST_REST_WITHOUT_PLACE = 0.7;
    private static final double LONGEST_REST_WITHOUT_PLACE = 4;

    /** No rest is longer than this, or than two latencies. */
    private static final long LONGEST_REST = ClockMath.SECOND;

    private static final int MEMORY = 16;

    private final LatencyEstimate latency;
    private final LatencyEstimate rejectionLatency = new LatencyEstimate();
    private final BackgroundRejections background;
    private final Contrast additionsAgainstReplacements = new Contrast();
    private final Baseline baseline;
    private final SplittableRandom random;
    private double limit = Double.POSITIVE_INFINITY;
    private boolean full;
    private boolean queued;
    private boolean shared;

    /** What the server held at the last cut. */
    private int ceiling;

    /** How many cuts in a row have met that ceiling again, and the latest one that was met twice. */
    private int sameCeiling;

    private int firmCeiling;

    private double roundsBeyondCeiling;

    /** The share of recent additions that found room. */
    private double vacancies;

    private int resting;
    private long restEnd;
    private double restWithoutPlace = FIRST_REST_WITHOUT_PLACE;
    private int rejectedAtCeiling;
    private long lastRejected;
    private boolean cutPending;
    private long pendingSince;
    private int heldAtRejection;

    RejectionLimit(LatencyEstimate latency, BackgroundRejections background, Baseline baseline, long seed) {
        this.baseline = baseline;
        this.latency = latency;
        this.background = background;
        this.random = new SplittableRandom(seed);
    }

    double limit() {
        return limit;
    }

    boolean findsServerFull() {
        return full;
    }

    /** Returns whether the server rejects replacements at least half as often as additions. */
    boolean findsNoCeiling() {
        return additionsAgainstReplacements.isWithin(additionsAgainstReplacements.meanOfRest(), LIKELY);
    }

    /** Returns whether additions fare so nearly as well as replacements that load cannot be the cause of rejections. */
    boolean findsNoLoad() {
        // Additions that take yielded places are accepted at a full server too.
        return !(full && (queued || shared))
                && additionsAgainstReplacements.isWithin(NO_LOAD * (1 - background.share()), VERY_LIKELY);
    }

    boolean hasSeenQueue() {
        return queued;
    }

    /** Returns the part of a latency that is spent on the way, which is all that a rejection takes. */
    double transit() {
        return (double) rejectionLatency.mean() / (double) Math.max(1, latency.mean());
    }

    boolean hasRoom(int inFlight, long now) {
        if (resting > 0 && now - restEnd >= 0) {
            resting = 0;
        }
        return inFlight + resting + 1 <= limit;
    }

    boolean isResting() {
        return resting > 0;
    }

    long restEnd() {
        return restEnd;
    }

    /** Hears of an attempt that was not rejected. {@code inFlight} still includes it. */
    void onAccepted(Ticket ticket, int inFlight, long now) {
        sample(ticket, false);
        background.onAccepted();
        queued |= latency.showsQueue();
        restWithoutPlace = FIRST_REST_WITHOUT_PLACE;
        if (cutPending) {
            if (ticket.sequence > pendingSince) {
                cut(Math.max(heldAtRejection, inFlight), now);
            }
        } else if (limit != Double.POSITIVE_INFINITY) {
            grow(inFlight, now);
        }
    }

    /** Hears of a rejection. {@code inFlight} still includes it. */
    void onRejected(Ticket ticket, int inFlight, long now) {
        rejectionLatency.add(ticket.sentAt, now);
        if (ticket.concurrency == 1 && inFlight == 1 && ceiling == 0 && !cutPending) {
            // A lone caller that sends one attempt at a time has nothing to give up.
            return;
        }
        boolean load = meetsCeiling(ticket) || background.onRejected(ticket.role == Role.REPLACEMENT);
        sample(ticket, true);
        if (!load) {
            return;
        }
        background.forgetExcess();
        heldAtRejection = inFlight - 1;
        if (!cutPending) {
            cutPending = true;
            pendingSince = ticket.sequence;
            limit = Math.min(limit, Math.max(inFlight, ticket.concurrency));
        }
        rest((inFlight > 1 ? REST / urgency() : restWithoutPlace) * (0.5 + random.nextDouble()), now);
        if (inFlight == 1) {
            // Meanwhile calls gather, and keep the place that it gets next in use.
            restWithoutPlace = Math.min(2 * restWithoutPlace, LONGEST_REST_WITHOUT_PLACE);
        }
    }

    /** Grows without an answer to go by. */
    void relax() {
        limit += Math.max(1, limit / 2);
    }

    /** Forgets the rejections since the last cut. */
    void dropCut() {
        cutPending = false;
        resting = 0;
    }

    private void sample(Ticket ticket, boolean rejected) {
        boolean atLimit = ticket.concurrency + 1 > limit;
        if (ticket.role == Role.REPLACEMENT) {
            background.sample(rejected);
        } else if (ticket.role == Role.ADDITION && (ticket.waited || (atLimit && transit() < LITTLE_TRANSIT))) {
            vacancies += ((rejected ? 0 : 1) - vacancies) / MEMORY;
        } else {
            return;
        }
        additionsAgainstReplacements.add(ticket.role == Role.ADDITION, rejected ? 1 : 0);
        full = full ? additionsAgainstReplacements.isLikely() : additionsAgainstReplacements.isClear();
    }

    /** Returns whether the first place beyond the ceiling has now been refused more often than the background explains. */
    private boolean meetsCeiling(Ticket ticket) {
        if (ticket.role == Role.REPEAT && ticket.sequence == lastRejected + 1 && rejectedAtCeiling > 0) {
            rejectedAtCeiling++;
        } else {
            // Where others take places too, the ceiling is wherever an addition is rejected.
            boolean beyond = ticket.concurrency == ceiling + 1 || ticket.concurrency == 1 || yields();
            rejectedAtCeiling = ticket.role == Role.ADDITION && beyond ? 1 : 0;
        }
        lastRejected = ticket.sequence;
        double chance = ticket.concurrency == 1 && full ? CHANCE_WITHOUT_PLACE : CHANCE_AT_CEILING;
        return Math.pow(background.share(), rejectedAtCeiling) < chance;
    }

    /** Returns whether places are given up for other clients to take. */
    private boolean yields() {
        boolean contested = sameCeiling < ALONE_AFTER || sameCeiling % YIELD_INTERVAL_ALONE == 0;
        return full && shared && (queued || (contested && ceiling > FEW_PLACES));
    }

    private void rest(double latencies, long now) {
        if (resting++ == 0) {
            long longest = Math.max(LONGEST_REST, 2 * latency.mean());
            restEnd = now + Math.min((long) (latencies * (double) latency.mean()), longest);
        }
    }

    private void cut(int held, long now) {
        dropCut();
        // Under a rate limit, the attempts in flight vary for a lone client too.
        shared |= baseline.suggestsSharing(held) && (queued || !baseline.saysRateLimit());
        sameCeiling = Math.abs(held - ceiling) <= SAME_CEILING * ceiling ? sameCeiling + 1 : 0;
        firmCeiling = held == ceiling ? held : firmCeiling;
        ceiling = held;
        limit = held;
        roundsBeyondCeiling = 0;
        if (yields()) {
            yieldShare(queued ? YIELD_WITH_QUEUE : Math.min(YIELD_WITH_QUEUE, YIELD / Math.sqrt(limit)));
        } else if (full && latency.showsQueue()) {
            yieldShare(Math.max(0, Math.min(YIELD_WITH_QUEUE, QUEUE_YIELDED * latency.queueShare() - transit())));
        } else if (full && transit() < VACANCY) {
            // The next cut is a round trip and the growth of one place away.
            rest(VACANCY * (held + 1 / (urgency() * growth())), now);
        }
    }

    private void yieldShare(double share) {
        // Rounding at random makes the cut proportional on average, even for a limit of two or three.
        limit = Math.max(1, limit * (1 - Math.min(Math.pow(limit / SMALL_CLIENT, 2), share)) + random.nextDouble());
    }

    private void grow(int inFlight, long now) {
        int places = (int) limit;
        roundsBeyondCeiling += places > ceiling ? 1 / limit : 0;
        double boldness = Math.max(0, Math.min(1, (roundsBeyondCeiling - PATIENCE) / (2 * PATIENCE)));
        limit += Math.min(1, urgency() * growth() + boldness * Math.max(0, limit - ceiling - 1) / limit);
        if (limit > UNUSED * (Math.max(inFlight, ceiling) + 2)) {
            limit = Double.POSITIVE_INFINITY;
        } else if ((int) limit > places && places <= ceiling + 1) {
            // Two attempts at one instant could be rejected for their spacing, which would pass for a ceiling.
            rest(random.nextDouble() / Math.sqrt(limit), now);
        }
    }

    /** Growth comes with answers, so a client that fell below the share that it had in the baseline would stay there. */
    private double urgency() {
        return shared ? Math.max(1, Math.min(baseline.held() / Math.max(1, ceiling), MOST_URGENCY)) : 1;
    }

    /** Returns what an answer adds. Without a queue, an addition that finds room has found a worker idle. */
    private double growth() {
        double root = Math.sqrt(limit);
        if (yields()) {
            return Math.min(GROWTH, GROWTH_WHEN_SHARED / root);
        }
        if (latency.showsQueue()) {
            return GROWTH / root;
        }
        double places = GROWTH_WHEN_IDLE * vacancies + (limit < firmCeiling ? REGROWTH : 0);
        // The power leaves out the vacancies that come and go, and keeps those of a server that has grown.
        return (GROWTH + Math.pow(vacancies, 4)) / root + places / limit;
    }
}
