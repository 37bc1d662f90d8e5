package dev.hawser.backoff.internal;

import dev.hawser.backoff.internal.Ticket.Outcome;
import dev.hawser.backoff.internal.Ticket.Role;
import dev.hawser.backoff.internal.Ticket.State;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Admits the attempts of one route, or of one key on a route. Those that the {@link AdaptiveThrottle} holds back wait in a
 * {@link WaitQueue}. Thread-safe: its monitor guards all its parts, and callbacks run after that has been released.
 *
 * <p>It has no thread. Whoever ends an attempt admits the next. When time alone will make room, one waiting ticket is
 * told to look again then, and admits whoever is next.
 *
 * <p>The rejections of {@link FailingEndpoints} count as errors, and not as overload. If the server's rate limit is seen
 * not to count errors, attempts on those endpoints go past the throttle, which would spend its turns on them.
 *
 * <p>The pool has a queue too, which knows no deadlines and serves the oldest first. Once a call with a deadline has
 * waited there in vain, only a few attempts at a time are let into that queue, for as long as calls are being shed.
 */
public final class AdmissionController {

    /**
     * What a controller allows and holds.
     *
     * @param limit {@link Integer#MAX_VALUE} unless the limit is cut
     * @param rate attempts per second, which is infinite unless they are paced
     * @param paused whether it is honouring {@code Retry-After}
     */
    public record Status(int limit, double rate, boolean paused, int inFlight, int waiting) {
        /** The status of a controller that is unused and holds nothing back. */
        public static final Status OPEN = new Status(Integer.MAX_VALUE, Double.POSITIVE_INFINITY, false, 0, 0);
    }

    /** However slow answers are, a ticket may wait for this part of its time, or a short hold-up would shed calls. */
    private static final int LEAST_WAIT = 5;

    /** However quick they are, a ticket keeps this part for its answer. */
    private static final int LEAST_RESERVE = 10;

    /** While the pool is short, one attempt may wait there, and one more for each this many in flight. */
    private static final int IN_FLIGHT_PER_POOL_WAITER = 4;

    private final AdaptiveThrottle throttle;
    private final WaitQueue queue = new WaitQueue();
    private final FailingEndpoints failing = new FailingEndpoints();
    private int ceiling = Integer.MAX_VALUE;
    private boolean poolShort;
    private int awaitingLease;
    private int exemptInFlight;
    private @Nullable Ticket timekeeper;
    private @Nullable List<Ticket> changed;

    /** Creates a controller that holds nothing back. Unless it is {@code adaptive}, only its ceiling ever will. */
    public AdmissionController(boolean adaptive, long now) {
        this.throttle = new AdaptiveThrottle(adaptive, now);
    }

    /**
     * Returns a ticket that is admitted or waiting. A timeout that is not set is {@link Ticket#UNLIMITED}.
     *
     * @param endpoint a number that is the same for requests that the server is likely to treat alike
     * @param budget the shorter of the whole call timeout and the socket timeout
     */
    public Ticket enter(int endpoint, long timeLeft, long leaseTimeout, long budget, long now) {
        var ticket = new Ticket(this, endpoint, now, timeLeft, budget);
        List<Ticket> toTell;
        synchronized (this) {
            ticket.usefulWait = ticket.hasDeadline() ? usefulWait(timeLeft) : Ticket.UNLIMITED;
            if (failing.contains(endpoint) && throttle.ignoresErrors(now) && inFlight() < ceiling && !poolShort) {
                admitExempt(ticket);
                return ticket;
            }
            if (queue.isEmpty() && hasRoom(now)) {
                admit(ticket, now);
                return ticket;
            }
            enqueue(ticket, leaseTimeout, now);
            toTell = advance(Role.ADDITION, now);
        }
        tell(toTell);
        return ticket;
    }

    /** Sets how many attempts the pool can carry. The rest wait here, where their deadlines are known. */
    public void setCeiling(int capacity, long now) {
        List<Ticket> toTell;
        synchronized (this) {
            ceiling = capacity;
            toTell = advance(Role.ADDITION, now);
        }
        tell(toTell);
    }

    /** Returns whether calls are waiting, or the limit or the rate is cut. */
    public synchronized boolean isOverloaded(long now) {
        return !queue.isEmpty() || throttle.isCut(now);
    }

    /** Returns whether an endpoint keeps failing while others do not. */
    public synchronized boolean isFailing(int endpoint) {
        return failing.contains(endpoint);
    }

    /** Returns whether attempts are waiting here because the pool has no connection for those before them. */
    public synchronized boolean isPoolShort() {
        return poolShort && awaitingLease > 0;
    }

    /** Returns whether no ticket is waiting or in flight. */
    public synchronized boolean isIdle() {
        return queue.isEmpty() && inFlight() == 0;
    }

    /** Returns a snapshot. */
    public synchronized Status status(long now) {
        return new Status(throttle.limit(), throttle.rate(), throttle.isPaused(now), inFlight(), queue.size());
    }

    void poll(Ticket ticket, long now) {
        List<Ticket> toTell;
        synchronized (this) {
            if (ticket.state == State.WAITING) {
                ticket.lookAgainAt = ticket.expiresAt;
                if (now - ticket.expiresAt >= 0) {
                    queue.expire(ticket, now);
                    ticket.state = ticket.expiresAs;
                }
            }
            toTell = advance(Role.ADDITION, now);
        }
        tell(toTell);
    }

    void leased(Ticket ticket, long now) {
        List<Ticket> toTell;
        synchronized (this) {
            endLeaseWait(ticket);
            toTell = advance(Role.ADDITION, now);
        }
        tell(toTell);
    }

    private void endLeaseWait(Ticket ticket) {
        if (ticket.awaitsLease) {
            ticket.awaitsLease = false;
            awaitingLease--;
        }
    }

    void end(Ticket ticket, Outcome outcome, long retryAfter, long now) {
        List<Ticket> toTell;
        synchronized (this) {
            Role successor = Role.ADDITION;
            if (ticket.state == State.ADMITTED) {
                successor = release(ticket, outcome, retryAfter, now);
            } else if (ticket.state == State.WAITING) {
                queue.remove(ticket);
            } else {
                return;
            }
            ticket.state = State.ENDED;
            toTell = advance(successor, now);
        }
        tell(toTell);
    }

    /** Frees the place of an admitted ticket, and returns the role of the next to take it. */
    private Role release(Ticket ended, Outcome reported, long retryAfter, long now) {
        endLeaseWait(ended);
        if (reported == Outcome.TIMED_OUT_IN_POOL && ended.hasDeadline()) {
            poolShort = true;
            queue.serveNewestFirst(ended, now);
        }
        ended.excused = failing.explains(ended, reported) && reported == Outcome.REJECTED;
        Outcome outcome = ended.excused ? Outcome.ERROR : reported;
        if (ended.exempt) {
            exemptInFlight--;
            return Role.ADDITION;
        }
        throttle.onEnded(ended, outcome, retryAfter, now);
        return switch (outcome) {
            case ANSWERED -> Role.REPLACEMENT;
            case REJECTED -> Role.REPEAT;
            case ERROR -> ended.role;
            case TIMED_OUT, TIMED_OUT_IN_POOL, UNKNOWN -> Role.ADDITION;
        };
    }

    private boolean hasRoom(long now) {
        return throttle.allows(now) && inFlight() < ceiling && (!poolShort || hasRoomInPool(now));
    }

    private boolean hasRoomInPool(long now) {
        poolShort = queue.isNewestFirst(now);
        return !poolShort || awaitingLease <= throttle.inFlight() / IN_FLIGHT_PER_POOL_WAITER;
    }

    private void admit(Ticket ticket, long now) {
        throttle.onSent(ticket, now);
        if (poolShort) {
            ticket.awaitsLease = true;
            awaitingLease++;
        }
        ticket.state = State.ADMITTED;
    }

    private void admitExempt(Ticket ticket) {
        exemptInFlight++;
        ticket.exempt = true;
        ticket.state = State.ADMITTED;
    }

    private int inFlight() {
        return throttle.inFlight() + exemptInFlight;
    }

    private void enqueue(Ticket ticket, long leaseTimeout, long now) {
        long useful = ticket.usefulWait;
        ticket.waited = true;
        ticket.expiresAs = useful < leaseTimeout ? State.SHED : State.TIMED_OUT;
        ticket.expiresAt = now + Math.min(useful, leaseTimeout);
        ticket.lookAgainAt = ticket.expiresAt;
        queue.add(ticket);
    }

    /** Returns how long a call may wait and still be answered in time. */
    private long usefulWait(long timeLeft) {
        long reserved = Math.max(throttle.answerTime(), timeLeft / LEAST_RESERVE);
        return Math.max(timeLeft - reserved, timeLeft / LEAST_WAIT);
    }

    /** Admits all for whom there is room, and returns the tickets whose holders must be told. */
    private @Nullable List<Ticket> advance(Role first, long now) {
        Role role = first;
        Ticket next = queue.next(now);
        for (; next != null && hasRoom(now); next = queue.next(now)) {
            queue.serve(next);
            next.role = role;
            role = Role.ADDITION;
            admit(next, now);
            markChanged(next);
        }
        if (next == null) {
            timekeeper = null;
        } else {
            keepTime(next, throttle.nextChance(now));
        }
        List<Ticket> toTell = changed;
        changed = null;
        return toTell;
    }

    /** Sees that some waiting ticket looks again by the given time. One that expires sooner passes the duty on. */
    private void keepTime(Ticket candidate, long time) {
        if (timekeeper == null || timekeeper.state != State.WAITING || timekeeper.lookAgainAt - time > 0) {
            timekeeper = candidate;
            if (candidate.lookAgainAt - time > 0) {
                candidate.lookAgainAt = time;
                markChanged(candidate);
            }
        }
    }

    private void markChanged(Ticket ticket) {
        if (changed == null) {
            changed = new ArrayList<>(2);
        }
        changed.add(ticket);
    }

    private static void tell(@Nullable List<Ticket> tickets) {
        if (tickets != null) {
            for (Ticket ticket : tickets) {
                Runnable callback = ticket.callback;
                if (callback != null) {
                    callback.run();
                }
            }
        }
    }
}
