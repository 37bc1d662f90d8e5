package dev.hawser.protocol.simulation;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * The server of a scenario. It works in order of arrival, and also for callers who have left, so it can tell at once
 * when a request will be answered.
 */
final class SimulatedServer {

    /** An answer that leaves the server at {@code time}. */
    record Answer(int status, double time, int retryAfter) {}

    private final Scenario scenario;
    private final SplittableRandom random;
    private final PriorityQueue<Double> held = new PriorityQueue<>();
    private final PriorityQueue<Double> workersFreeAt = new PriorityQueue<>();
    private final double[] lastAccepted;
    private double lastStart;
    private double tokens;
    private double refilledAt;
    private double work;
    private long worked;

    SimulatedServer(Scenario scenario) {
        this.scenario = scenario;
        this.random = new SplittableRandom(~scenario.seed());
        this.lastAccepted = new double[scenario.clients()];
        Arrays.fill(lastAccepted, Double.NEGATIVE_INFINITY);
        this.tokens = scenario.kind() == Scenario.Kind.TOKEN_BUCKET ? scenario.burst() : scenario.rate();
    }

    /** Returns the mean of the service times that were drawn while measuring. */
    double meanService() {
        return worked == 0 ? scenario.service() : work / (double) worked;
    }

    Answer receive(int client, boolean broken, double now) {
        double sinceBlip = now - scenario.duration() / 2;
        if (sinceBlip >= 0 && sinceBlip < scenario.blip()) {
            return rejection(503, now);
        }
        if (broken && !scenario.brokenBehindLimit()) {
            return failure(now);
        }
        if (scenario.kind().limitsRate()) {
            if (!isWithinRate(client, now)) {
                return rejection(429, now);
            }
            return broken ? failure(now) : new Answer(200, now + drawService(now), 0);
        }
        while (!held.isEmpty() && held.element() <= now) {
            held.remove();
        }
        if (held.size() >= workersAt(now) + scenario.queue()) {
            return rejection(503, now);
        }
        double start = Math.max(now, lastStart);
        while (workersFreeAt.size() >= workersAt(start)) {
            start = Math.max(start, workersFreeAt.remove());
        }
        lastStart = start;
        double end = start + (broken ? 0 : drawService(now));
        workersFreeAt.add(end);
        held.add(end);
        return broken ? failure(end) : new Answer(200, end, 0);
    }

    int workersAt(double time) {
        return (int) Math.max(1, Math.round(scenario.workers() * scenario.changeAt(time)));
    }

    private Answer failure(double now) {
        return scenario.brokenStatus() == 503 ? rejection(503, now) : new Answer(scenario.brokenStatus(), now, 0);
    }

    private Answer rejection(int status, double now) {
        return new Answer(status, now, scenario.retryAfter() ? 1 : 0);
    }

    private double drawService(double now) {
        double service = scenario.service() * scenario.spread().draw(random);
        if (now >= scenario.warmUp()) {
            work += service;
            worked++;
        }
        return service;
    }

    private boolean isWithinRate(int client, double now) {
        double rate = scenario.rate() * scenario.changeAt(now);
        if (scenario.kind() == Scenario.Kind.SPACING) {
            boolean spaced = now - lastAccepted[client] >= scenario.clients() / rate;
            lastAccepted[client] = spaced ? now : lastAccepted[client];
            return spaced;
        }
        if (scenario.kind() == Scenario.Kind.TOKEN_BUCKET) {
            tokens = Math.min(scenario.burst(), tokens + (now - refilledAt) * rate);
        } else if (Math.floor(now) > Math.floor(refilledAt)) {
            tokens = rate;
        }
        refilledAt = now;
        if (tokens < 1) {
            return false;
        }
        tokens--;
        return true;
    }
}
