package dev.hawser.jmh.overload;

import dev.hawser.jmh.overload.Timeline.Series;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The figures of one run. All but the last leave out the outage. */
record Result(String name, Scenario scenario, Timeline timeline) {

    private static final double GOOD_SHARE = 0.9;

    /** Returns goodput as a share of capacity. */
    double goodput() {
        int capacity =
                IntStream.range(0, scenario.outageAt()).map(scenario::capacity).sum();
        return timeline.sum(Series.GOODPUT, 0, scenario.outageAt()) / capacity;
    }

    /** Returns the share of attempts that the server rejected. */
    double rejected() {
        return timeline.sum(Series.REJECTED, 0, scenario.outageAt())
                / timeline.sum(Series.ATTEMPTS, 0, scenario.outageAt());
    }

    /** Returns the time from the restoration to the end of the first second with goodput at 90%, if there is one. */
    OptionalInt recoverySeconds() {
        return IntStream.range(scenario.restoredAt(), scenario.outageAt())
                .filter(second -> timeline.get(Series.GOODPUT, second) >= GOOD_SHARE * Scenario.CAPACITY)
                .map(second -> second - scenario.restoredAt() + 1)
                .findFirst();
    }

    double attemptsPerCallInOutage() {
        return timeline.sum(Series.ATTEMPTS, scenario.outageAt(), scenario.seconds())
                / timeline.sum(Series.CALLS, scenario.outageAt(), scenario.seconds());
    }

    boolean meetsTargets() {
        return goodput() >= GOOD_SHARE
                && rejected() < 0.05
                && recoverySeconds().orElse(Integer.MAX_VALUE) <= 5
                && attemptsPerCallInOutage() <= 1.1;
    }

    /** Returns the results as a Markdown table. */
    static String table(List<Result> results) {
        return """
                | client | goodput, of capacity | attempts rejected | back at 90% within | attempts a call in the outage | successful calls, median / p99 |
                |---|--:|--:|--:|--:|--:|
                """ + results.stream().map(Result::row).collect(Collectors.joining());
    }

    private String row() {
        OptionalInt recovery = recoverySeconds();
        return String.format(
                Locale.ROOT,
                "| %s | %.1f%% | %.1f%% | %s | %.2f | %d / %d ms |\n",
                name,
                100 * goodput(),
                100 * rejected(),
                recovery.isPresent() ? recovery.getAsInt() + " s" : "over " + scenario.phaseSeconds() + " s",
                attemptsPerCallInOutage(),
                timeline.latency(0.5).toMillis(),
                timeline.latency(0.99).toMillis());
    }
}
