package dev.hawser.backoff.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.LongStream;

/**
 * Finds out whether rejections fall on attempts that closely follow an accepted one, or come in runs, as under a
 * rate limit. It keeps the attempts in the order of sending, since rejections come back sooner than answers. Not thread-safe.
 */
final class Gaps {

    private static final int MOST_ATTEMPTS = 4096;

    /** The least gap is taken from this quantile of the accepted ones, since threads do not send on time. */
    private static final double QUANTILE = 0.1;

    /** The part of the rejections that a least gap must explain. */
    private static final double EXPLAINED = 0.75;

    /** In runs, a rejection is this many times as likely after another as after an accepted attempt. */
    private static final double RUNS = 3;

    /**
     * What the gaps show.
     *
     * @param matter whether short ones are rejected more often
     * @param least the nanoseconds that the server demands between attempts, or zero if it has no such rule
     * @param unexplained the rejections per answer that came after gaps that were surely long enough
     * @param ignoresErrors whether attempts that end in an error need not keep that gap
     */
    record Finding(boolean matter, long least, double unexplained, boolean ignoresErrors) {
        static final Finding NOTHING = new Finding(false, 0, 0, false);
    }

    private long[] sentAt = new long[16];
    private final BitSet rejected = new BitSet();
    private final BitSet errors = new BitSet();
    private final BitSet ignored = new BitSet();
    private long firstSequence;
    private int size;

    void onSent(Ticket ticket) {
        firstSequence = size == 0 ? ticket.sequence : firstSequence;
        if (size < MOST_ATTEMPTS) {
            sentAt = size < sentAt.length ? sentAt : Arrays.copyOf(sentAt, 2 * size);
            sentAt[size++] = ticket.sentAt;
        }
    }

    void onRejected(Ticket ticket) {
        mark(rejected, ticket);
    }

    /** Notes an attempt that failed for another reason than load. */
    void onError(Ticket ticket) {
        mark(errors, ticket);
    }

    /** Leaves out an attempt whose failure may or may not have come from load. */
    void ignore(Ticket ticket) {
        mark(ignored, ticket);
    }

    private void mark(BitSet set, Ticket ticket) {
        long index = ticket.sequence - firstSequence;
        if (index >= 0 && index < size) {
            set.set((int) index);
        }
    }

    /** Returns whether acceptances come in runs, as they do at the start of each window of a rate limit. */
    boolean findsRuns() {
        BitSet leftOut = ignoredOrErrors();
        var contrast = new Contrast();
        int previous = -1;
        for (int i = leftOut.nextClearBit(0); i < rejected.length(); i = leftOut.nextClearBit(i + 1)) {
            if (previous >= 0) {
                contrast.add(rejected.get(previous), rejected.get(i) ? 1 : 0);
            }
            previous = i;
        }
        return contrast.isClear() && contrast.ratio() > RUNS;
    }

    /** Errors are taken to have passed the server's limit, unless they come sooner than that would allow. */
    Finding examine() {
        Finding without = examine(ignoredOrErrors());
        if (errors.isEmpty()) {
            return without;
        }
        return errorsComeWithin(without.least())
                ? new Finding(true, without.least(), without.unexplained(), true)
                : examine(ignored);
    }

    private BitSet ignoredOrErrors() {
        var both = (BitSet) ignored.clone();
        both.or(errors);
        return both;
    }

    private boolean errorsComeWithin(long gap) {
        int early = 0;
        int previous = -1;
        for (int i = 0; i < size; i++) {
            if (errors.get(i)) {
                early += previous >= 0 && sentAt[i] - sentAt[previous] < gap ? 1 : 0;
            } else if (!rejected.get(i) && !ignored.get(i)) {
                previous = i;
            }
        }
        return early > (1 - EXPLAINED) * errors.cardinality();
    }

    /** Looks at the attempts up to the last rejection. Those among them that were not rejected have been accepted. */
    private Finding examine(BitSet leftOut) {
        var accepted = LongStream.builder();
        var refused = LongStream.builder();
        var contrast = new Contrast();
        int previous = -1;
        for (int i = leftOut.nextClearBit(0); i < rejected.length(); i = leftOut.nextClearBit(i + 1)) {
            if (previous >= 0) {
                long gap = sentAt[i] - sentAt[previous];
                (rejected.get(i) ? refused : accepted).add(gap);
                contrast.add(!rejected.get(i), (double) gap);
            }
            previous = rejected.get(i) ? previous : i;
        }
        if (!contrast.isClear()) {
            return Finding.NOTHING;
        }
        long[] sorted = accepted.build().sorted().toArray();
        long[] others = refused.build().toArray();
        long least = sorted[(int) (QUANTILE * sorted.length)];
        long median = sorted[sorted.length / 2];
        boolean explained =
                (double) Arrays.stream(others).filter(gap -> gap < least).count() >= EXPLAINED * others.length;
        double afterLongGaps =
                (double) Arrays.stream(others).filter(gap -> gap >= median).count();
        return new Finding(true, explained ? least : 0, afterLongGaps / (sorted.length / 2.0), false);
    }
}
