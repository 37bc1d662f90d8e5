package dev.hawser.protocol.simulation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The most that any client can get from a server that demands a gap, when calls arrive at random and have a deadline.
 * Such a server saves up nothing, so its time is lost whenever a gap ends and no call is waiting.
 *
 * <p>The best client knows the gap and which calls go to a broken path. At the end of each gap it sends its newest
 * call, unless that is too old, and otherwise the next to arrive. {@code GapCapacityTest} plays that client.
 */
final class GapCapacity {

    private static final int AGES_TRIED = 20;

    private GapCapacity() {}

    /**
     * Returns the calls per second that succeed for all clients together.
     *
     * @param rate the requests per second that the server allows them
     * @param latencies a sample of the times that requests take
     */
    static double of(Scenario scenario, double rate, double[] latencies) {
        double metered = scenario.brokenBehindLimit() ? 1 : 1 - scenario.brokenShare();
        double arrivals = scenario.capacity() * scenario.load() * metered / scenario.clients();
        double gap = scenario.clients() / rate;
        return scenario.clients()
                * scenario.soundPartOfRate()
                * IntStream.rangeClosed(0, AGES_TRIED)
                        .mapToDouble(i -> scenario.deadline() * i / AGES_TRIED)
                        .map(oldest -> goodput(arrivals, gap, scenario.deadline(), oldest, latencies))
                        .max()
                        .orElseThrow();
    }

    /** The age of the newest call, and the wait for the next, are both exponential. */
    private static double goodput(double arrivals, double gap, double deadline, double oldest, double[] latencies) {
        double noneWaiting = Math.exp(-arrivals * oldest);
        double inTime = Arrays.stream(latencies)
                .filter(latency -> latency < deadline)
                .map(latency -> noneWaiting + 1 - Math.exp(-arrivals * Math.min(oldest, deadline - latency)))
                .sum();
        return inTime / latencies.length / (gap + noneWaiting / arrivals);
    }
}
