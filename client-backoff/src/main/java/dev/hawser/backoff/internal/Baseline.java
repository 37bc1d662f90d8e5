package dev.hawser.backoff.internal;

/**
 * What a server does for a client that holds nothing back. It is measured from the end of one run of rejections to the
 * end of another, so that it leaves out a blip and spans whole windows of a server that has them. Not thread-safe.
 */
final class Baseline {

    /** A smaller share of rejections is not worth delaying calls for. */
    private static final double WORTH_ACTING_ON = 0.08;

    /** Pacing has rejections of its own, so it takes more. */
    private static final double WORTH_PACING = 0.2;

    /** Other clients hide the timing of a rate limit. A share of rejections this large is seldom due to one path. */
    private static final double MORE_THAN_ONE_PATH = 0.5;

    /** Rate limits are mostly stated per second. Without a rejection, it ends after the longer time. */
    private static final long SHORTEST = 850 * ClockMath.MILLISECOND;

    private static final long SHORTEST_IF_QUIET = 2 * ClockMath.SECOND;

    /** Beyond this share of rejections, a lone client's attempts at the server average this part of their peak. */
    private static final double MOSTLY_FULL = 0.4;

    private static final double STEADY = 0.8;

    private static final int FEWEST_LATENCIES = 3;
    private static final int FEWEST_ACCEPTED = 30;
    private static final int FEWEST_REJECTED = 8;

    private final Gaps gaps = new Gaps();
    private final Contrast concurrency = new Contrast();
    private Gaps.Finding finding = Gaps.Finding.NOTHING;
    private boolean rateLimit;
    private boolean begun;
    private boolean afterRejection;
    private long start;
    private long length;
    private int accepted;
    private int errors;
    private int rejected;
    private int rateLimited;
    private int peak;
    private double rejectedBusy;
    private double busy;

    void onSent(Ticket ticket) {
        if (begun) {
            gaps.onSent(ticket);
        }
    }

    /** Adds time that attempts have spent in flight. */
    void addBusy(double nanos) {
        busy += begun ? nanos : 0;
    }

    void onRejected(Ticket ticket, long now) {
        if (!begun) {
            return;
        }
        if (!ticket.rateLimited && blamesRate()) {
            // This server has a status for its rate limit, so any other has another cause.
            onError(ticket);
            return;
        }
        afterRejection = true;
        rejected++;
        rejectedBusy += (double) (now - ClockMath.later(ticket.sentAt, start));
        concurrency.add(true, ticket.concurrency);
        rateLimited += ticket.rateLimited ? 1 : 0;
        if (ticket.rateLimited || rateLimited == 0) {
            gaps.onRejected(ticket);
        } else {
            gaps.ignore(ticket);
        }
    }

    void onError(Ticket ticket) {
        if (begun && isNoRateLimit(ticket)) {
            errors++;
            gaps.onError(ticket);
        } else {
            gaps.ignore(ticket);
        }
    }

    /** Returns whether a failure cannot have come from a rate limit. A rejection can, unless it has another status. */
    boolean isNoRateLimit(Ticket failed) {
        return !failed.excused || (blamesRate() && !failed.rateLimited);
    }

    /** Returns whether errors come at times when the server would have rejected any other attempt. */
    boolean ignoresErrors() {
        return finding.ignoresErrors();
    }

    /** Returns whether the measurement is now complete. */
    boolean onAccepted(Ticket ticket, long latency, long now) {
        if (!begun) {
            begun = true;
            start = now;
            return false;
        }
        accepted++;
        concurrency.add(false, ticket.concurrency);
        peak = ticket.sentAt - start < 0 ? peak : Math.max(peak, ticket.concurrency);
        length = now - start;
        long shortest = Math.max(afterRejection ? SHORTEST : SHORTEST_IF_QUIET, FEWEST_LATENCIES * latency);
        afterRejection = false;
        if (accepted < FEWEST_ACCEPTED || length < shortest || (rejected < FEWEST_REJECTED && isWorthActingOn())) {
            return false;
        }
        finding = gaps.examine();
        rateLimit = rateLimited >= WORTH_ACTING_ON * (accepted + rejected)
                && !concurrency.isClear()
                && (finding.matter() || gaps.findsRuns() || rejectedShare() > MORE_THAN_ONE_PATH);
        return true;
    }

    long length() {
        return length;
    }

    /** Returns the attempts that got past what rejects the others. A gateway counts those that then fail, too. */
    int passed() {
        return accepted + (ignoresErrors() ? 0 : errors);
    }

    /** Returns the attempts that {@link #passed} per second. */
    double goodput() {
        return (double) passed() * ClockMath.SECOND / (double) length;
    }

    /** Returns how many attempts the server held on average. */
    double held() {
        return (busy - rejectedBusy) / (double) length;
    }

    /**
     * Returns whether other clients are likely to use the server too. A server that is mostly full holds a steady number
     * of a lone client's attempts, and no more once that client has a limit.
     */
    boolean suggestsSharing(int heldNow) {
        // Attempts that will be rejected count as in flight too, and their number scatters.
        double travelling = rejectedBusy / (double) length;
        double most = Math.max(heldNow, peak - travelling - 2 * Math.sqrt(travelling));
        return rejectedShare() > MOSTLY_FULL && held() < STEADY * most;
    }

    double rejectedShare() {
        return (double) rejected / (accepted + rejected);
    }

    boolean isWorthActingOn() {
        return rejectedShare() >= WORTH_ACTING_ON;
    }

    boolean isWorthPacing() {
        return rejectedShare() >= WORTH_PACING;
    }

    /**
     * Returns whether the server blamed the client's rate, and the rejections bear that out. Many servers say the same of
     * a full queue, whose rejections follow the attempts in flight, or of one path, whose rejections follow no timing.
     */
    boolean saysRateLimit() {
        return rateLimit;
    }

    /** Returns whether most rejections blamed the client's rate, be that true or not. */
    boolean blamesRate() {
        return 2 * rateLimited > rejected;
    }

    /** Notes that rejections do not follow the attempts in flight after all, so the server's word may be taken. */
    void ruleOutCeiling() {
        rateLimit |= blamesRate();
    }

    /** Returns whether the server says so, or more often rejects attempts that closely follow an accepted one. */
    boolean mayBeMetered() {
        return saysRateLimit() || finding.matter();
    }

    /** Returns whether rejections came in runs, and not because more attempts were in flight. */
    boolean showsRuns() {
        return isWorthPacing() && gaps.findsRuns() && !concurrency.isClear();
    }

    /** Returns whether the server blames the rate, and gaps explain its rejections while attempts in flight do not. */
    boolean showsBucket() {
        return isWorthPacing() && saysRateLimit() && finding.matter();
    }

    /** Returns whether one least gap explains the rejections. */
    boolean demandsGaps() {
        return finding.least() > 0 && isWorthPacing();
    }

    /** Returns the rejections per answer that the least gap does not explain, or zero if there is none. */
    double backgroundOdds() {
        return demandsGaps() ? finding.unexplained() : 0;
    }

    /** Returns the best guess at the attempts per second that the server allows. */
    double likelyRate() {
        return demandsGaps() ? Math.max(goodput(), (double) ClockMath.SECOND / (double) finding.least()) : goodput();
    }
}
