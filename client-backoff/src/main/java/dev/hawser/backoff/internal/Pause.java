package dev.hawser.backoff.internal;

import org.jspecify.annotations.Nullable;

/**
 * Holds a route's attempts for as long as its server has asked with {@code Retry-After}. Not thread-safe.
 *
 * <p>The field may speak for one path only, or be rounded up to a second by a server that has room again in
 * milliseconds. So a pause takes a run of rejections, and lets a few trials pass. A trial that is accepted ends it. If
 * that happens early, the server's requests are not applied to the whole route for a while.
 */
final class Pause {

    /** The field counts whole seconds, so a wait of this length may stand for any shorter one. */
    static final long SHORTEST_STATED = ClockMath.SECOND;

    private static final int SHORTEST_RUN = 3;
    private static final int TRIALS = 4;
    private static final long LONGEST_TRIAL_GAP = ClockMath.SECOND;

    /** Needless pauses may take one part in this many of the time. */
    private static final int DISTRUST = 100;

    /** After this many attempts that were not rejected, earlier runs are as good as forgotten. */
    private static final int MOST_PASSED = 200;

    /** The time that a server has asked for. */
    record Period(long start, long end) {}

    private final FailureRun run = new FailureRun();
    private long latestRejected;

    /** It stays after its end, until an attempt that was sent since its start is accepted. */
    private @Nullable Period current;

    private long trialGap;
    private long nextTrial;
    private long trustedFrom;

    Pause(long now) {
        trustedFrom = now;
    }

    boolean isOn(long now) {
        return current != null && now - current.end() < 0;
    }

    boolean allows(long now) {
        return current == null || now - nextAt() >= 0;
    }

    long nextAt() {
        return current == null ? nextTrial : ClockMath.earlier(nextTrial, current.end());
    }

    void onSent(Ticket ticket, long now) {
        if (current != null) {
            ticket.trialOf = current;
            nextTrial = now + trialGap;
        }
    }

    /** Hears of an attempt that was not rejected, and returns whether that has ended a pause. */
    boolean onAccepted(Ticket ticket, long now) {
        Period tried = ticket.trialOf;
        if (tried == null) {
            return false;
        }
        // A slow server's answer comes when the next pause has begun, and still shows that its own was needless.
        boolean needless = ticket.sentAt - tried.start() < (tried.end() - tried.start()) / 3;
        if (current == null || !(needless || tried.equals(current))) {
            return false;
        }
        if (needless) {
            trustedFrom = now + DISTRUST * (ClockMath.earlier(now, tried.end()) - tried.start());
        }
        current = null;
        return true;
    }

    void onRejected(Ticket ticket, long retryAfter, long now) {
        // Runs are counted in the order of sending, since slow answers to earlier attempts say nothing about now.
        for (long passed = Math.min(ticket.sequence - latestRejected - 1, MOST_PASSED); passed > 0; passed--) {
            run.onSuccess();
        }
        latestRejected = Math.max(latestRejected, ticket.sequence);
        boolean unusual = run.onFailure(SHORTEST_RUN, 0, now);
        if (retryAfter > 0 && unusual && !isOn(now) && now - trustedFrom >= 0) {
            current = new Period(now, now + retryAfter);
            trialGap = Math.min(retryAfter / TRIALS, LONGEST_TRIAL_GAP);
            nextTrial = now + trialGap;
        }
    }
}
