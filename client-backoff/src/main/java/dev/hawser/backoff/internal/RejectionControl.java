package dev.hawser.backoff.internal;

import org.jspecify.annotations.Nullable;

/**
 * Answers a route's rejections with experiments. It takes a {@link Baseline} with nothing held back, and then paces
 * attempts if that shows a rate limit. Otherwise it tries a limit, which may still lead on to pacing. After each experiment that fails, the route
 * is left alone for longer. Not thread-safe.
 */
final class RejectionControl {

    // In baselines.
    private static final int LIFETIME = 500;
    private static final int LONGEST_HOLD = 256;
    private static final int HOLD_FACTOR = 4;

    private final LatencyEstimate latency;

    /** It outlasts the experiments, since a broken path does. */
    private final BackgroundRejections background = new BackgroundRejections();

    /** The baseline that is being taken, or that the experiment is held to. It is null while nothing is rejected. */
    private @Nullable Baseline baseline;

    private @Nullable Experiment experiment;
    private long start;
    private boolean showedRuns;
    private int hold;
    private int nextHold;

    /** The latest experiment, if that was pacing. */
    private @Nullable PacingExperiment lastPacing;

    RejectionControl(LatencyEstimate latency) {
        this.latency = latency;
    }

    /** Returns the experiment that is under way. */
    @Nullable
    Experiment experiment() {
        return experiment;
    }

    /** Returns whether attempts are paced for a rate limit that does not count those that end in an error. */
    boolean ignoresErrors() {
        return experiment instanceof PacingExperiment && baseline != null && baseline.ignoresErrors();
    }

    void onSent(Ticket ticket, long now) {
        if (experiment != null) {
            experiment.onSent(now);
        } else if (baseline != null) {
            baseline.onSent(ticket);
        }
    }

    /** Adds time that attempts have spent in flight. */
    void addBusy(double nanos) {
        if (experiment != null) {
            experiment.addBusy(nanos);
        } else if (baseline != null) {
            baseline.addBusy(nanos);
        }
    }

    void onAccepted(Ticket ticket, int inFlight, boolean binding, long now) {
        if (baseline == null) {
            return;
        }
        if (experiment == null) {
            if (baseline.onAccepted(ticket, latency.mean(), now)) {
                consider(baseline, now);
            }
            return;
        }
        Experiment.Verdict verdict = experiment.onAccepted(ticket, inFlight, binding, now);
        if (verdict == Experiment.Verdict.TRY_PACING) {
            baseline.ruleOutCeiling();
            pace(baseline, baseline.demandsGaps(), now);
        } else if (verdict == Experiment.Verdict.STOP || (now - start) / baseline.length() >= LIFETIME) {
            nextHold = experiment.hasWorked() ? 0 : nextHold;
            hold = nextHold;
            nextHold = Math.min(HOLD_FACTOR * (nextHold + 1), LONGEST_HOLD);
            stop();
        }
    }

    void onRejected(Ticket ticket, int inFlight, boolean latest, long now) {
        if (baseline == null) {
            baseline = new Baseline();
        } else if (experiment == null) {
            baseline.onRejected(ticket, now);
        } else if (ticket.sentAt - start >= 0) {
            experiment.onRejected(ticket, inFlight, latest, now);
        }
    }

    void onError(Ticket ticket, boolean latest, long now) {
        if (experiment != null) {
            experiment.onError(ticket, latest, now);
        } else if (baseline != null) {
            baseline.onError(ticket);
        }
    }

    /** Drops a measurement that would include a time in which the server may have room, and gets nothing. */
    void onPaused() {
        if (experiment == null) {
            baseline = null;
        }
    }

    void onPauseEnded() {
        onPaused();
        if (experiment != null) {
            experiment.onPauseEnded();
        }
    }

    /** Holds nothing back, and drops a measurement that is under way. */
    void stop() {
        baseline = null;
        experiment = null;
    }

    private void consider(Baseline measured, long now) {
        // One blip looks like the end of a window, so it takes a second run or the server's word.
        boolean runs = measured.showsRuns();
        boolean windows = runs && (showedRuns || measured.saysRateLimit());
        showedRuns = runs;
        if (hold > 0 || !measured.isWorthActingOn() || (runs && !windows)) {
            hold = Math.max(0, hold - 1);
            stop();
        } else if (lastPacing != null && lastPacing.hasRelieved() && (windows || measured.mayBeMetered())) {
            // The calls that were waiting have gone out at once, which may have hidden the gaps.
            pace(measured, lastPacing.keepsGaps() || measured.demandsGaps(), now);
        } else if (windows || (lastPacing == null && (measured.demandsGaps() || measured.showsBucket()))) {
            pace(measured, measured.demandsGaps(), now);
        } else {
            lastPacing = null;
            experiment = new LimitExperiment(measured, new RejectionLimit(latency, background, measured, now), now);
            start = now;
        }
    }

    private void pace(Baseline measured, boolean keepGaps, long now) {
        lastPacing = new PacingExperiment(measured, keepGaps, now);
        experiment = lastPacing;
        start = now;
    }
}
