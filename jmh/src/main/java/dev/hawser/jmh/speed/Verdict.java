package dev.hawser.jmh.speed;

import static dev.hawser.jmh.speed.Result.SUBJECT;
import static dev.hawser.jmh.speed.Result.VARIANT;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** One target, and how Hawser did against it. */
record Verdict(String target, String measured, String against, boolean met) {

    /** How much more a call may cost at ten times the size and still count as flat. */
    private static final double FLAT = 1.25;

    /** The least speed that counts as the same, given how much two JVMs that run the same code differ. */
    private static final double SAME = 0.95;

    private static final int MOST_BYTES = 3000;
    private static final int LONGEST_WAIT_MILLIS = 100;

    static List<Verdict> of(Result result) {
        if (!result.isComplete()) {
            return List.of();
        }
        return switch (result.row()) {
            case GET ->
                List.of(
                        faster(result, 1.25),
                        cheaper(result, result.bestPeer(sample -> 1 / sample.cpuEach()), 0.7),
                        allocation(result));
            case GET_SINGLE, POST, TLS -> List.of(faster(result, 1.1));
            case CROWD -> List.of(faster(result, 1.1), longestWait(result));
            case CHAIN,
                    POOL_SINGLE,
                    JDK_API,
                    JDK_API_SINGLE,
                    JDK_API_POST,
                    JDK_API_H2,
                    JDK_API_H2_SINGLE,
                    JDK_API_ASYNC -> List.of(faster(result, 2));
            case POOL -> List.of(faster(result, 3));
            case POOL_ROUTES -> List.of(faster(result, result.last(), 1.0 / 3));
            case DOWNLOAD -> List.of(faster(result, result.last(), 0.9));
            case UPLOAD -> List.of(faster(result, result.last(), 0.9), faster(result, VARIANT, SUBJECT, SAME));
            case VIRTUAL -> List.of(faster(result, 1.2));
            case PROTECTED, ASYNC_PROTECTED -> List.of(cheaper(result, VARIANT, SUBJECT, 1.1));
            case ASYNC, ASYNC_H2, ASYNC_H2_TLS, CHAINED, CHAINED_H2 ->
                List.of(
                        faster(result, 1.1),
                        cheaper(result, result.bestPeer(sample -> 1 / sample.cpuEach()), 1),
                        faster(result, VARIANT, result.bestPeer(Sample::rate), 1.25));
            case H2, H2_CROWD, H2_TLS, H2_TLS_CROWD ->
                List.of(faster(result, 1.5), cheaper(result, result.last(), 2.0 / 3));
            case STARTUP, TLS_NEW, H2_SINGLE, H2_FAR, H2_TLS_FAR -> List.of(faster(result, 1));
            case FLAT_ROUTES, FLAT_IDLE_ROUTES, FLAT_COOKIES, FLAT_WAITERS ->
                List.of(cheaper(result, result.last(), FLAT));
        };
    }

    private static Verdict faster(Result result, double least) {
        return faster(result, result.bestPeer(Sample::rate), least);
    }

    private static Verdict faster(Result result, int base, double least) {
        return faster(result, SUBJECT, base, least);
    }

    private static Verdict faster(Result result, int place, int base, double least) {
        Spread ratio = result.ratio(place, base, Sample::rate);
        return new Verdict(
                whose(result, place) + "speed ≥ " + Figures.times(least),
                Figures.ratio(ratio),
                against(result, base, Sample::rate),
                ratio.median() >= least);
    }

    private static Verdict cheaper(Result result, int base, double most) {
        return cheaper(result, SUBJECT, base, most);
    }

    private static Verdict cheaper(Result result, int place, int base, double most) {
        Spread ratio = result.ratio(place, base, Sample::cpuEach);
        return new Verdict(
                whose(result, place) + "CPU per call ≤ " + Figures.times(most),
                Figures.ratio(ratio),
                against(result, base, Sample::cpuEach),
                ratio.median() <= most);
    }

    private static String whose(Result result, int place) {
        return place == SUBJECT ? "" : result.label(place) + ": ";
    }

    /** Names the base and, if the row has the probed floor, what that would score in Hawser's place. */
    private static String against(Result result, int base, ToDoubleFunction<Sample> figure) {
        return result.label(base)
                + result.places()
                        .filter(place -> result.library(place) == Library.PROBED)
                        .mapToObj(place -> "; " + result.label(place) + ": "
                                + Figures.times(
                                        result.ratio(place, base, figure).median()))
                        .collect(Collectors.joining());
    }

    private static Verdict allocation(Result result) {
        double bytes = result.spread(SUBJECT, Sample::bytesEach).median();
        int peer = result.bestPeer(sample -> 1 / sample.bytesEach());
        String against = result.label(peer) + ": "
                + Figures.bytes(result.spread(peer, Sample::bytesEach).median());
        return new Verdict(
                "allocation ≤ " + Figures.bytes(MOST_BYTES), Figures.bytes(bytes), against, bytes <= MOST_BYTES);
    }

    /** Goes by the longest whole call of any round, of which the wait for a connection is a part. */
    private static Verdict longestWait(Result result) {
        double nanos = result.spread(SUBJECT, Sample::longest).highest();
        String against = result.places()
                .skip(1)
                .mapToObj(peer -> result.label(peer) + ": "
                        + Figures.time(result.spread(peer, Sample::longest).highest()))
                .collect(Collectors.joining(", "));
        long limit = TimeUnit.MILLISECONDS.toNanos(LONGEST_WAIT_MILLIS);
        return new Verdict(
                "longest wait < " + Figures.time((double) limit), Figures.time(nanos), against, nanos < (double) limit);
    }
}
