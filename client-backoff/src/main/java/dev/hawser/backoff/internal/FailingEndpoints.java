package dev.hawser.backoff.internal;

import dev.hawser.backoff.internal.Ticket.Outcome;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the endpoints of a route that always fail while its others do not. Their failures say nothing about load. Not
 * thread-safe.
 *
 * <p>An overloaded server rejects all endpoints alike, so a run of failures is weighed against the share of all attempts
 * that failed in that way meanwhile. An answer or a timeout ends the run, so a wrong finding does not last.
 */
final class FailingEndpoints {

    /** If an endpoint fails in several ways, the first of them here is its own, and the others come from load. */
    private enum Failure {
        ERROR,
        REJECTION,
        RATE_LIMIT
    }

    /** The logarithm of how seldom chance alone should give such a run. */
    private static final double SURPRISE = Math.log(1e-4);

    private static final int SHORTEST_RUN = 5;

    /** Beyond this many runs, the one that was extended longest ago is forgotten. */
    private static final int MOST_RUNS = 64;

    private final Map<Integer, Run> runs = new LinkedHashMap<>();
    private final Map<Failure, Long> failures = new EnumMap<>(Failure.class);
    private long outcomes;

    /** Returns whether the next attempt on this endpoint is expected to fail, whatever the load. */
    boolean contains(int endpoint) {
        Run run = runs.isEmpty() ? null : runs.get(endpoint);
        return run != null && run.unusual;
    }

    /** Hears how an attempt ended, and returns whether that was the usual failure of a failing endpoint. */
    boolean explains(Ticket ticket, Outcome outcome) {
        if (outcome == Outcome.UNKNOWN || outcome == Outcome.TIMED_OUT_IN_POOL) {
            return false;
        }
        Run run = runs.isEmpty() ? null : runs.remove(ticket.endpoint);
        Failure failure = failureOf(ticket, outcome);
        if (failure == null) {
            outcomes++;
            return false;
        }
        if (run == null || failure.compareTo(run.failure) < 0) {
            run = new Run(failure);
        }
        if (runs.size() == MOST_RUNS) {
            runs.remove(runs.keySet().iterator().next());
        }
        runs.put(ticket.endpoint, run);
        if (failure == run.failure && run.unusual) {
            // It is left out of the counts, where it would hide another failing endpoint.
            return true;
        }
        outcomes++;
        failures.merge(failure, 1L, Long::sum);
        return failure == run.failure && run.extend();
    }

    private static @Nullable Failure failureOf(Ticket ticket, Outcome outcome) {
        return switch (outcome) {
            case ERROR -> Failure.ERROR;
            case REJECTED -> ticket.rateLimited ? Failure.RATE_LIMIT : Failure.REJECTION;
            case ANSWERED, TIMED_OUT, TIMED_OUT_IN_POOL, UNKNOWN -> null;
        };
    }

    /** The failures of one endpoint since it last got an answer. */
    private final class Run {
        final Failure failure;
        private final long outcomesBefore = outcomes;
        private final long failuresBefore;
        private long length;
        boolean unusual;

        Run(Failure failure) {
            this.failure = failure;
            this.failuresBefore = failures.getOrDefault(failure, 0L);
        }

        /** Counts a failure, and returns whether the run is now unusual. */
        boolean extend() {
            length++;
            double share = (double) (failures.getOrDefault(failure, 0L) - failuresBefore)
                    / (double) (outcomes - outcomesBefore);
            unusual = length >= SHORTEST_RUN && (double) length * Math.log(share) < SURPRISE;
            return unusual;
        }
    }
}
