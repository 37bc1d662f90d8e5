package dev.hawser.protocol.simulation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** One scenario, played with or without protection. Both get the same calls and the same service times. */
final class ScenarioRun {

    private static final int SLICES = 120;

    final EventClock time = new EventClock();
    final List<SimulatedClient> clients;
    private final Scenario scenario;
    private final SimulatedServer server;
    private final SplittableRandom random;

    ScenarioRun(Scenario scenario, Protection protection) {
        this.scenario = scenario;
        this.server = new SimulatedServer(scenario);
        this.random = new SplittableRandom(scenario.seed() + 1);
        this.clients = IntStream.range(0, scenario.clients())
                .mapToObj(index -> new SimulatedClient(index, scenario, protection, server, time))
                .toList();
        if (scenario.closedLoop()) {
            for (int caller = 0; caller < callers(); caller++) {
                SimulatedClient client = clients.get(caller % clients.size());
                time.after(random.nextDouble() * scenario.service(), () -> loop(client));
            }
        } else {
            arrive();
        }
    }

    ScenarioRun play() {
        time.runUntil(scenario.duration());
        return this;
    }

    private int callers() {
        return (int) Math.ceil(scenario.load() * scenario.capacity() * scenario.service() / clients.size())
                * clients.size();
    }

    private void arrive() {
        clients.get(random.nextInt(clients.size())).call(random.nextDouble() < scenario.brokenShare(), ok -> {});
        time.after(-Math.log(1 - random.nextDouble()) / (scenario.capacity() * scenario.load()), this::arrive);
    }

    /** A caller rests a little after a failure, which also bounds the events of a run. */
    private void loop(SimulatedClient client) {
        client.call(
                random.nextDouble() < scenario.brokenShare(),
                ok -> time.after(ok ? 0 : random.nextDouble() * scenario.service(), () -> loop(client)));
    }

    /** Returns the calls per second that succeeded. */
    double goodput() {
        return (double) clients.stream().mapToLong(client -> client.successes).sum()
                / (scenario.duration() - scenario.warmUp());
    }

    /** Returns the share of attempts that were rejected, apart from those to a broken path. */
    double rejectedShare() {
        return (double) clients.stream().mapToLong(client -> client.rejections).sum()
                / (double) Math.max(
                        1, clients.stream().mapToLong(client -> client.attempts).sum());
    }

    /** Returns the goodput of the worst client as a share of an even one. */
    double fairness() {
        var successes = clients.stream().mapToLong(client -> client.successes).summaryStatistics();
        return (double) successes.getMin() / Math.max(1, successes.getAverage());
    }

    /** Returns whether calls to sound paths exceed the server's capacity by a quarter throughout the run. */
    boolean isOverloaded() {
        return scenario.load() * (1 - scenario.brokenShare()) >= 1.25 * Math.max(1, scenario.change());
    }

    /**
     * Returns the calls per second that the server can answer in time through these clients' pools. A place at the
     * server is empty for a round trip between requests, and work that alone outlasts the deadline is lost.
     */
    double capacity() {
        double service = server.meanService();
        double cycle = service + scenario.roundTrip();
        double measured = scenario.duration() - scenario.warmUp();
        double[] latencies = scenario.latencies();
        double inTime = (double) Arrays.stream(latencies)
                        .filter(latency -> latency < scenario.deadline())
                        .count()
                / latencies.length;
        Map<Double, Double> byChange = new HashMap<>();
        double sum = 0;
        for (int slice = 0; slice < SLICES; slice++) {
            double at = scenario.warmUp() + measured * (slice + 0.5) / SLICES;
            double workers = server.workersAt(at);
            double own = scenario.kind().limitsRate()
                    ? scenario.rate() * scenario.changeAt(at)
                    : Math.min(workers / service, (workers + scenario.queue()) / cycle);
            double sound = scenario.kind().limitsRate() ? own * scenario.soundPartOfRate() : own;
            double most = inTime * Math.min(sound, scenario.clients() * scenario.connections() / cycle);
            sum += missesGaps()
                    ? Math.min(most, byChange.computeIfAbsent(own, rate -> GapCapacity.of(scenario, rate, latencies)))
                    : most;
        }
        return sum / SLICES * (1 - scenario.blip() / measured);
    }

    /** Returns whether a gap can end while no call is waiting, however overloaded the server is. */
    private boolean missesGaps() {
        return scenario.kind() == Scenario.Kind.SPACING
                && !scenario.closedLoop()
                && Double.isFinite(scenario.deadline());
    }
}
