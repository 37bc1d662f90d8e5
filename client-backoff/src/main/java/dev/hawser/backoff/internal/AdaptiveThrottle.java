package dev.hawser.backoff.internal;

/**
 * Says whether one more attempt may be sent now. It combines three policies, each for one way in which a server shows
 * overload, and none of them holds anything back until it has seen that sign. Not thread-safe.
 */
final class AdaptiveThrottle {

    /** When nothing has been heard for this long, or for a few latencies, the limits grow by time. */
    private static final long SHORTEST_SILENCE = ClockMath.SECOND;

    /** A route that was unused for this long starts afresh, since what is known of its server is out of date. */
    private static final long STALE = 30 * ClockMath.SECOND;

    private final LatencyEstimate latency = new LatencyEstimate();
    private final RejectionControl byRejections;
    private final LatencyLimit byLatency;
    private final Pause pause;
    private final boolean adaptive;
    private int inFlight;
    private long sequence;
    private long heardAt;

    /** The timeout that ran out last. A stalled server is heard of only that often. */
    private long timeout;

    private long countedAt;

    AdaptiveThrottle(boolean adaptive, long now) {
        this.adaptive = adaptive;
        byLatency = new LatencyLimit(now);
        byRejections = new RejectionControl(latency);
        pause = new Pause(now);
        heardAt = now;
        countedAt = now;
    }

    int inFlight() {
        return inFlight;
    }

    /** Returns the limit on attempts in flight, which is {@link Integer#MAX_VALUE} while there is none. */
    int limit() {
        Experiment experiment = byRejections.experiment();
        return (int) (experiment == null ? byLatency.limit() : Math.min(experiment.limit(), byLatency.limit()));
    }

    /** Returns the attempts allowed per second, which is infinite while they are not paced. */
    double rate() {
        Experiment experiment = byRejections.experiment();
        return experiment == null ? Double.POSITIVE_INFINITY : experiment.rate();
    }

    boolean isPaused(long now) {
        return pause.isOn(now);
    }

    boolean isCut(long now) {
        return limit() != Integer.MAX_VALUE || Double.isFinite(rate()) || pause.isOn(now);
    }

    /** Returns a time within which most answers come, or zero if that is unknown. */
    long answerTime() {
        return latency.high();
    }

    /** Returns whether all that holds attempts back is a rate limit which does not count those that end in an error. */
    boolean ignoresErrors(long now) {
        return byRejections.ignoresErrors() && !pause.isOn(now) && limit() == Integer.MAX_VALUE;
    }

    boolean allows(long now) {
        if (now - heardAt >= SHORTEST_SILENCE) {
            growByTime(now);
        }
        Experiment experiment = byRejections.experiment();
        return (experiment == null || experiment.allows(inFlight, now))
                && byLatency.hasRoom(inFlight, now)
                && pause.allows(now);
    }

    /** Returns when time alone may next let an attempt pass, given that none may now. */
    long nextChance(long now) {
        if (!pause.allows(now)) {
            return pause.nextAt();
        }
        if (byLatency.isResting(now)) {
            return byLatency.restEnd();
        }
        Experiment experiment = byRejections.experiment();
        long growth = heardAt + silence();
        return experiment == null ? growth : experiment.nextChance(growth, now);
    }

    private long silence() {
        return Math.max(Math.max(SHORTEST_SILENCE, timeout), 2 * latency.high());
    }

    /** Places may be held by attempts that take very long, and a quiet route gets no answers to grow by. */
    private void growByTime(long now) {
        long silences = (now - heardAt) / silence();
        if (now - heardAt >= STALE) {
            byRejections.stop();
        }
        Experiment experiment = byRejections.experiment();
        for (long i = Math.min(silences, 64); i > 0; i--) {
            if (experiment != null) {
                experiment.relax();
            }
            byLatency.relax();
        }
        heardAt += silences * silence();
    }

    void onSent(Ticket ticket, long readAt) {
        long now = ClockMath.later(readAt, countedAt);
        countBusy(now);
        ticket.sentAt = now;
        ticket.sequence = ++sequence;
        ticket.concurrency = ++inFlight;
        byRejections.onSent(ticket, now);
        pause.onSent(ticket, now);
    }

    void onEnded(Ticket ticket, Ticket.Outcome outcome, long retryAfter, long readAt) {
        // A thread reads the clock before it gets the lock, and may be overtaken. Time must not run backwards here.
        long now = ClockMath.later(readAt, countedAt);
        countBusy(now);
        if (outcome == Ticket.Outcome.ANSWERED) {
            latency.add(ticket.sentAt, now);
        }
        switch (adaptive ? outcome : Ticket.Outcome.UNKNOWN) {
            case ANSWERED -> {
                byLatency.onAnswered(ticket, inFlight, sequence, now);
                onAccepted(ticket, now);
            }
            case REJECTED -> onRejected(ticket, retryAfter, now);
            case TIMED_OUT, TIMED_OUT_IN_POOL -> {
                timeout = Math.min(ticket.budget, STALE / 2);
                byLatency.onTimedOut(ticket, sequence, now);
            }
            case ERROR -> {
                endPause(ticket, now);
                byRejections.onError(ticket, ticket.sequence == sequence, now);
            }
            case UNKNOWN -> {}
        }
        if (outcome != Ticket.Outcome.UNKNOWN) {
            heardAt = now;
        }
        inFlight--;
    }

    private void countBusy(long now) {
        byRejections.addBusy((double) inFlight * (double) (now - countedAt));
        countedAt = now;
    }

    private void onAccepted(Ticket ticket, long now) {
        endPause(ticket, now);
        byRejections.onAccepted(ticket, inFlight, ticket.waited && inFlight + 1 <= byLatency.limit(), now);
    }

    private void endPause(Ticket ticket, long now) {
        if (pause.onAccepted(ticket, now)) {
            byRejections.onPauseEnded();
        }
    }

    private void onRejected(Ticket ticket, long retryAfter, long now) {
        boolean latestSent = ticket.sequence == sequence;
        // The pacer knows better than a rounded field when the server has room again.
        boolean rounded = retryAfter <= Pause.SHORTEST_STATED && Double.isFinite(rate());
        pause.onRejected(ticket, rounded ? 0 : retryAfter, now);
        byRejections.onRejected(ticket, inFlight, latestSent, now);
        if (pause.isOn(now)) {
            byRejections.onPaused();
        }
    }
}
