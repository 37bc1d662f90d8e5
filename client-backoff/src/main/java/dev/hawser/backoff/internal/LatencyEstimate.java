package dev.hawser.backoff.internal;

/** The smoothed latency of recent answers and its deviation, as TCP keeps them for round trips. Not thread-safe. */
final class LatencyEstimate {

    private static final int MEMORY = 16;

    /**
     * The fewest answers among which the quickest is looked for. They must also span a latency, since the answers to a
     * burst come in the order of their latencies, which would pass for a growing queue.
     */
    private static final int WINDOW = 24;

    /** The part of the mean that even the quickest answer must have spent in a queue, for that to count as standing. */
    private static final double STANDING = 0.15;

    private long quickestEver = Long.MAX_VALUE;
    private long quickest = Long.MAX_VALUE;
    private int inWindow;
    private long windowStart;
    private double queueShare;
    private double lastShare;
    private int samples;
    private double mean;
    private double deviation;

    void add(long sentAt, long now) {
        long latency = now - sentAt;
        windowStart = inWindow == 0 ? now : windowStart;
        samples = Math.min(samples + 1, MEMORY);
        double error = (double) latency - mean;
        mean += error / samples;
        deviation += samples == 1 ? 0 : (Math.abs(error) - deviation) / samples;
        quickest = Math.min(quickest, latency);
        if (++inWindow >= WINDOW && (double) (now - windowStart) >= mean) {
            quickestEver = Math.min(quickestEver, quickest);
            double share = (double) (quickest - quickestEver) / mean;
            // One window alone may have held no quick request.
            queueShare = Math.min(share, lastShare);
            lastShare = share;
            quickest = Long.MAX_VALUE;
            inWindow = 0;
        }
    }

    /** Returns whether a queue stands at the server. As in CoDel, the sign is that even the quickest answers are late. */
    boolean showsQueue() {
        return queueShare > STANDING;
    }

    /** Returns the part of a latency that even the quickest answers have lately spent in a queue. */
    double queueShare() {
        return queueShare;
    }

    /** Returns zero until there has been an answer. */
    long mean() {
        return (long) mean;
    }

    /** Returns a time within which most answers come. */
    long high() {
        return (long) (mean + 3 * deviation);
    }
}
