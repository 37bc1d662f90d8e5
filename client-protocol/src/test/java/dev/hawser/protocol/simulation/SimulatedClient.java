package dev.hawser.protocol.simulation;

import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.backoff.CircuitOpenException;
import dev.hawser.backoff.internal.AdmissionController;
import dev.hawser.backoff.internal.RetryRecord;
import dev.hawser.backoff.internal.Ticket;
import dev.hawser.retry.RetryBudget;
import dev.hawser.routing.HttpRoute;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.apache.hc.core5.http.HttpHost;

/**
 * A client with default settings. If it is protected, its attempts pass the real breaker, controller, retry record and retry
 * budget, in the order of the real chain. If not, they wait in order for one of the pool's connections.
 */
final class SimulatedClient {

    private static final HttpRoute ROUTE = new HttpRoute(new HttpHost("server.test", 80));
    private static final long LEASE_TIMEOUT = EventClock.nanos(30);
    private static final long SOCKET_TIMEOUT = EventClock.nanos(60);
    private static final int MOST_RETRIES = 3;

    private static final int BROKEN_PATH = -1;

    /** The status of a call that got no answer. */
    private static final int FAILED = 0;

    final AdmissionController controller;
    long successes;
    long attempts;
    long rejections;

    private final int index;
    private final Scenario scenario;
    private final Protection protection;
    private final SimulatedServer server;
    private final EventClock time;
    private final double warmUp;
    private final SplittableRandom random;
    private final SplittableRandom paths;
    private final int soundPaths;
    private final CircuitBreaker breaker;
    private final RetryBudget budget;
    private final RetryRecord retries = new RetryRecord(0);
    private final Deque<Call> poolQueue = new ArrayDeque<>();
    private int leased;

    SimulatedClient(int index, Scenario scenario, Protection protection, SimulatedServer server, EventClock time) {
        this.index = index;
        this.scenario = scenario;
        this.protection = protection;
        this.server = server;
        this.time = time;
        this.warmUp = scenario.warmUp();
        this.random = new SplittableRandom(scenario.seed() * 31 + index);
        this.paths = new SplittableRandom(-scenario.seed() * 31 - index);
        // From one path to so many that each is seldom used.
        this.soundPaths = 1 << (2 * Math.floorMod(scenario.seed(), 6));
        this.controller = new AdmissionController(true, -index);
        this.breaker = CircuitBreaker.forOutages().setClock(time).build();
        this.budget = RetryBudget.of(0.1, 10, 100, time);
        controller.setCeiling(scenario.connections(), 0);
    }

    /** Starts a call, and tells {@code done} whether it succeeded. */
    void call(boolean broken, Consumer<Boolean> done) {
        var call = new Call(broken, done);
        if (protection != Protection.OFF) {
            budget.onRequest(ROUTE);
            call.askAdmission();
        } else {
            call.askPool();
        }
    }

    private final class Call {
        private final boolean broken;
        private final int endpoint;
        private final Consumer<Boolean> done;
        private final long deadline;
        private int attempt;
        private boolean waiting;
        private long alarm;
        private CircuitBreaker.Permit permit;
        private Ticket ticket;

        Call(boolean broken, Consumer<Boolean> done) {
            this.broken = broken;
            this.endpoint = broken && protection != Protection.PATHS_HIDDEN ? BROKEN_PATH : paths.nextInt(soundPaths);
            this.done = done;
            this.deadline = time.nanoTime() + Math.min(EventClock.nanos(scenario.deadline()), Ticket.UNLIMITED);
        }

        private long timeLeft() {
            return Double.isFinite(scenario.deadline()) ? deadline - time.nanoTime() : Ticket.UNLIMITED;
        }

        void askPool() {
            if (leased < scenario.connections()) {
                leased++;
                send();
                return;
            }
            waiting = true;
            poolQueue.add(this);
            time.at(Math.min(deadline, time.nanoTime() + LEASE_TIMEOUT), () -> {
                if (waiting) {
                    waiting = false;
                    finish(FAILED);
                }
            });
        }

        private void releaseConnection() {
            for (Call next = poolQueue.poll(); next != null; next = poolQueue.poll()) {
                if (next.waiting) {
                    next.waiting = false;
                    next.send();
                    return;
                }
            }
            leased--;
        }

        void askAdmission() {
            attempt++;
            try {
                permit = breaker.acquire(ROUTE, null);
            } catch (CircuitOpenException open) {
                finish(FAILED);
                return;
            }
            waiting = true;
            ticket = controller.enter(
                    endpoint,
                    timeLeft(),
                    LEASE_TIMEOUT,
                    Math.min(SOCKET_TIMEOUT, EventClock.nanos(scenario.deadline())),
                    time.nanoTime());
            ticket.onChange(this::look);
            look();
        }

        private void look() {
            Ticket.State state = ticket.poll(time.nanoTime());
            if (!waiting) {
                return;
            }
            if (state == Ticket.State.WAITING) {
                if (alarm != ticket.lookAgainAt()) {
                    alarm = ticket.lookAgainAt();
                    time.at(alarm, this::look);
                }
                return;
            }
            waiting = false;
            if (state == Ticket.State.ADMITTED) {
                send();
            } else {
                permit.cancel();
                finish(FAILED);
            }
        }

        private void send() {
            if (time.nanoTime() < EventClock.nanos(scenario.coldStart())) {
                time.at(EventClock.nanos(scenario.coldStart()), this::send);
                return;
            }
            SimulatedServer.Answer answer = server.receive(index, broken, time.seconds());
            if (!broken && time.seconds() >= warmUp) {
                attempts++;
                rejections += answer.status() == 200 ? 0 : 1;
            }
            long arrival = EventClock.nanos(answer.time() + scenario.roundTrip() * (0.8 + 0.4 * random.nextDouble()));
            long timeout = Math.min(deadline, time.nanoTime() + SOCKET_TIMEOUT);
            int status = arrival <= timeout ? answer.status() : FAILED;
            time.at(Math.min(arrival, timeout), () -> {
                if (protection != Protection.OFF) {
                    report(status, answer.retryAfter());
                } else {
                    releaseConnection();
                    finish(status);
                }
            });
        }

        private void report(int status, int retryAfter) {
            long now = time.nanoTime();
            boolean rejected = status == 429 || status == 503;
            if (status == FAILED) {
                ticket.timedOut(now);
                permit.onFailure();
            } else {
                if (rejected && protection.hearsOfRateLimit(status)) {
                    ticket.rateLimited(EventClock.nanos(retryAfter), now);
                } else if (rejected) {
                    ticket.rejected(EventClock.nanos(retryAfter), now);
                } else if (status >= 500) {
                    ticket.answeredWithError(now);
                } else {
                    ticket.answered(now);
                }
                permit.onResponse(status);
                if (attempt > 1) {
                    retries.onRetried(!rejected, now);
                }
            }
            // The default delay, drawn here because the real one cannot be seeded.
            double delay = retryAfter > 0 ? retryAfter : random.nextDouble() * Math.scalb(0.1, attempt - 1);
            if (rejected
                    && protection.retries()
                    && !controller.isFailing(endpoint)
                    && attempt <= MOST_RETRIES
                    && EventClock.nanos(delay) < timeLeft()
                    && retries.tryRetry(EventClock.nanos(delay), controller.status(now), now)
                    && budget.tryRetry(ROUTE)) {
                time.after(delay, this::askAdmission);
            } else {
                finish(status);
            }
        }

        private void finish(int status) {
            if (status == 200 && time.seconds() >= warmUp) {
                successes++;
            }
            done.accept(status == 200);
        }
    }
}
