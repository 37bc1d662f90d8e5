package dev.hawser.protocol.simulation;

import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * A server, its clients and their load, all drawn from one seed. Times are in seconds.
 *
 * @param queue the requests that may wait for a worker
 * @param rate the requests per second that a rate limit allows
 * @param burst the size of a token bucket
 * @param brokenShare the share of calls that go to a path that always answers {@code brokenStatus}
 * @param brokenBehindLimit whether calls to that path must first pass the rate limit or the queue, as behind a gateway
 * @param blip how long the server rejects everything, from the middle of the run
 * @param change what the capacity is multiplied by in the middle third of the run
 * @param load the calls offered as a multiple of the capacity; in a closed loop, the callers as one of the workers
 * @param deadline each call's timeout, or infinity
 * @param connections the attempts that each client's pool can carry
 * @param coldStart how long the first attempts are held up in the client, as by loading classes and connecting
 * @param duration the length of the run, or zero for one that is enough for chance to move goodput by little
 */
record Scenario(
        long seed,
        Kind kind,
        int workers,
        int queue,
        double rate,
        int burst,
        boolean retryAfter,
        double service,
        Spread spread,
        double roundTrip,
        double brokenShare,
        int brokenStatus,
        boolean brokenBehindLimit,
        double blip,
        double change,
        double load,
        boolean closedLoop,
        double deadline,
        int clients,
        int connections,
        double coldStart,
        double duration) {

    static final int UNBOUNDED = Integer.MAX_VALUE / 2;

    /** Bounds the events of a run. */
    private static final double MOST_CALLS_PER_SECOND = 2000;

    /** How the server limits its work. */
    enum Kind {
        NO_QUEUE,
        SHORT_QUEUE,
        UNBOUNDED_QUEUE,
        /** All clients share a bucket of tokens. */
        TOKEN_BUCKET,
        /** All clients share an allowance for each second. */
        FIXED_WINDOW,
        /** Each client must leave a gap between its requests, as with nginx's limit_req by address without a burst. */
        SPACING;

        boolean limitsRate() {
            return this == TOKEN_BUCKET || this == FIXED_WINDOW || this == SPACING;
        }
    }

    /** How service times scatter around their mean. */
    enum Spread {
        NARROW,
        UNIFORM,
        EXPONENTIAL,
        /** One request in twenty takes ten times as long. */
        SLOW_TAIL;

        double draw(SplittableRandom random) {
            return switch (this) {
                case NARROW -> 0.95 + 0.1 * random.nextDouble();
                case UNIFORM -> 0.5 + random.nextDouble();
                case EXPONENTIAL -> -Math.log(1 - random.nextDouble());
                case SLOW_TAIL -> (random.nextInt(20) == 0 ? 10 : 1) * (0.9 + 0.2 * random.nextDouble()) / 1.45;
            };
        }
    }

    Scenario {
        if (duration == 0) {
            double answered = (kind.limitsRate() ? rate : workers / service) * Math.min(1, load);
            answered *= kind.limitsRate() && brokenBehindLimit ? 1 - brokenShare : 1;
            duration = Math.max(Math.max(30, 200 * service), 3000 / answered);
        }
    }

    static Scenario draw(long seed) {
        var random = new SplittableRandom(seed);
        while (true) {
            Scenario scenario = draw(seed, random);
            if (scenario.capacity() * Math.max(1, scenario.change()) * scenario.load() <= MOST_CALLS_PER_SECOND) {
                return scenario;
            }
        }
    }

    private static Scenario draw(long seed, SplittableRandom random) {
        Kind kind = Kind.values()[random.nextInt(4) < 3 ? random.nextInt(3) : 3 + random.nextInt(3)];
        double service = between(random, 0.002, 2);
        int workers = kind.limitsRate() ? UNBOUNDED : (int) between(random, 2, 65);
        int queue = switch (kind) {
            case SHORT_QUEUE -> (int) Math.ceil(workers * between(random, 0.25, 2));
            case UNBOUNDED_QUEUE -> UNBOUNDED;
            default -> 0;
        };
        double rate = Math.rint(between(random, 10, 500));
        return new Scenario(
                seed,
                kind,
                workers,
                queue,
                rate,
                (int) Math.ceil(rate * between(random, 0.1, 2)) + 1,
                random.nextInt(3) == 0,
                service,
                Spread.values()[random.nextInt(Spread.values().length)],
                Math.min(between(random, 0.0002, 0.02), service / 10),
                random.nextInt(4) == 0 ? between(random, 0.02, 0.7) : 0,
                random.nextBoolean() ? 503 : 500,
                new SplittableRandom(~seed).split().nextBoolean(),
                random.nextInt(4) == 0 ? between(random, 0.2, 2) : 0,
                random.nextInt(4) == 0 ? between(random, 0.4, 2.5) : 1,
                between(random, 0.3, 10),
                random.nextInt(4) == 0,
                random.nextInt(4) == 0 ? Double.POSITIVE_INFINITY : Math.max(0.1, service * between(random, 4, 40)),
                random.nextBoolean() ? 1 : 2 + random.nextInt(7),
                random.nextBoolean() ? 50 : 1000,
                new SplittableRandom(-seed).nextDouble(0.6),
                0);
    }

    /** Draws evenly on a logarithmic scale. */
    private static double between(SplittableRandom random, double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }

    /** Returns the requests per second that the server can do before its capacity changes. */
    double capacity() {
        return kind.limitsRate() ? rate : workers / service;
    }

    /** Returns the part of a rate limit that is left for the sound paths. */
    double soundPartOfRate() {
        return brokenBehindLimit ? 1 - brokenShare : 1;
    }

    /** Returns a sample of the times that requests take if they meet no queue. */
    double[] latencies() {
        var random = new SplittableRandom(0);
        return DoubleStream.generate(() -> service * spread.draw(random) + roundTrip)
                .limit(2000)
                .toArray();
    }

    /** Returns when measuring begins. */
    double warmUp() {
        return duration() / 5;
    }

    double changeAt(double time) {
        return time >= duration() / 3 && time < 2 * duration() / 3 ? change : 1;
    }

    @Override
    public String toString() {
        String server = kind.limitsRate()
                ? format("%.0f/s", rate) + (kind == Kind.TOKEN_BUCKET ? " burst " + burst : "")
                : workers + (kind == Kind.SHORT_QUEUE ? "+" + queue : "");
        return format("#%d %s %s, %.0f ms %s, rtt %.1f ms", seed, kind, server, service * 1e3, spread, roundTrip * 1e3)
                + (retryAfter ? ", Retry-After" : "")
                + (brokenShare > 0 ? format(", %.0f%% get %d", 100 * brokenShare, brokenStatus) : "")
                + (brokenShare > 0 && brokenBehindLimit ? " behind the limit" : "")
                + (blip > 0 ? format(", blip %.1f s", blip) : "")
                + (change != 1 ? format(", change %.1fx", change) : "")
                + format(", %s %.1fx", closedLoop ? "closed" : "open", load)
                + (Double.isFinite(deadline) ? format(", deadline %.2f s", deadline) : "")
                + format(", %d x %d", clients, connections);
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
