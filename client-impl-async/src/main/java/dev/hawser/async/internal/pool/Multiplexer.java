package dev.hawser.async.internal.pool;

import dev.hawser.async.internal.http.Http2Connection;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares HTTP/2 connections among leases. A connection is on lease from the pool for as long as anyone uses it, and so
 * counts against the limits; when the last user leaves it goes back, to idle and expire like any other. The lock guards
 * the gates, and what they decide is done after it has been released.
 */
final class Multiplexer {

    private final Lessor lessor;
    private final long timeToLive;
    private final ReentrantLock lock = new ReentrantLock();
    private final Map<HttpRoute, Gate> gates = new HashMap<>();

    Multiplexer(Lessor lessor, long timeToLive) {
        this.lessor = lessor;
        this.timeToLive = timeToLive;
    }

    void enter(LeaseRequest request) {
        change(request.route, (gate, work) -> gate.unclaimed.add(request));
    }

    void withdraw(LeaseRequest request) {
        change(request.route, (gate, work) -> {
            gate.unclaimed.remove(request);
            gate.claiming.remove(request);
            gate.eachForItself |= lessor.pool.isShutdown();
        });
    }

    /** Lets a request ask the pool itself. Returns false if it has done so already, or is no longer waiting. */
    boolean promote(LeaseRequest request) {
        lock.lock();
        try {
            Gate gate = gates.get(request.route);
            return gate != null && gate.unclaimed.remove(request) && gate.claiming.add(request);
        } finally {
            lock.unlock();
        }
    }

    /** Hears that the pool has no place for a request yet. */
    void queued(LeaseRequest request) {
        change(request.route, (gate, work) -> request.queued = true);
    }

    /** Returns the age of the connect that a request is waiting to share, or zero if there is none. */
    long connectAge(LeaseRequest request) {
        long now = lessor.now();
        lock.lock();
        try {
            Gate gate = gates.get(request.route);
            return gate != null && gate.scouts > 0 && gate.unclaimed.contains(request) ? now - gate.scoutingSince : 0;
        } finally {
            lock.unlock();
        }
    }

    /** Takes what the pool gave a request. */
    void claimed(LeaseRequest request, Lease lease) {
        long now = lessor.now();
        change(request.route, (gate, work) -> {
            gate.claiming.remove(request);
            gate.leases++;
            lease.scouting = lease.entry.getConnection().connection() == null;
            if (lease.scouting) {
                gate.scoutingSince = gate.scouts == 0 ? now : gate.scoutingSince;
                gate.scouts++;
            } else {
                learn(gate, lease);
            }
            work.add(() -> request.grant(lease));
            if (lease.scouting) {
                work.add(() -> stopWaitingUnlessConnecting(lease));
            }
        });
    }

    /** A holder who did not connect on being told of the lease may never do so, and nobody should wait for that. */
    private void stopWaitingUnlessConnecting(Lease lease) {
        if (!lease.hasDialled()) {
            change(lease.getRoute(), (gate, work) -> endScouting(gate, lease));
        }
    }

    /** Hears that a lease's connection has reached the end of its route. */
    void connected(Lease lease) {
        change(lease.getRoute(), (gate, work) -> {
            if (!lease.isReleased()) {
                endScouting(gate, lease);
                learn(gate, lease);
            }
        });
    }

    /** Ends a lease. Unless it was {@code used}, the terms of the connection stay as they were. */
    void release(Lease lease, boolean used, @Nullable Object state, @Nullable Duration keepAlive) {
        change(lease.getRoute(), (gate, work) -> {
            gate.leases--;
            // If the connect that others waited for failed, they should not try one after the other.
            gate.eachForItself |= endScouting(gate, lease) && lease.hasDialled() && !lease.isCalledOff();
            Gate.Share share = lease.share;
            if (share == null) {
                work.add(() -> lease.returnEntry(used, state, keepAlive));
                return;
            }
            share.users--;
            if (used) {
                share.entry.setState(state != null ? state : share.entry.getState());
                share.entry.updateExpiry(keepAlive);
                share.retired |= keepAlive != null && keepAlive.isZero();
            }
        });
    }

    private static boolean endScouting(Gate gate, Lease lease) {
        boolean was = lease.scouting;
        lease.scouting = false;
        gate.scouts -= was ? 1 : 0;
        return was;
    }

    private static void learn(Gate gate, Lease lease) {
        gate.eachForItself = !(lease.entry.getConnection().connection() instanceof Http2Connection);
        if (!gate.eachForItself) {
            lease.share = new Gate.Share(lease.entry);
            lease.entry.setHolder("a shared HTTP/2 connection");
            gate.shares.add(lease.share);
        }
    }

    private void change(HttpRoute route, BiConsumer<Gate, List<Runnable>> change) {
        var work = new ArrayList<Runnable>(2);
        long now = lessor.now();
        lock.lock();
        try {
            Gate gate = gates.computeIfAbsent(route, key -> new Gate(lessor));
            change.accept(gate, work);
            gate.serve(now, timeToLive, work);
            if (gate.isUnused()) {
                gates.remove(route);
            }
        } finally {
            lock.unlock();
        }
        work.forEach(Runnable::run);
    }
}
