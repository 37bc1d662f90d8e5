package dev.hawser.async.internal.io;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.async.internal.Threads;
import dev.hawser.transport.internal.Daemons;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.hc.core5.reactor.ConnectionInitiator;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.jspecify.annotations.Nullable;

/** The threads of one connection manager. They start as connections need them. Thread-safe. */
public final class Reactor implements AutoCloseable {

    private static final long SHUTDOWN_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Each takes two file descriptors. */
    private static final int MOST_CALLER_SELECTORS = 64;

    private final IOReactorConfig config;
    private final MonotonicClock clock;
    private final Threads helpers;
    private final Threads handshakes;
    private final ReentrantLock lock = new ReentrantLock();
    private final List<EventLoop> loops = new ArrayList<>();
    private final Semaphore callerSelectors = new Semaphore(MOST_CALLER_SELECTORS);
    private int turn;
    private boolean closed;

    /** Creates a reactor that has no thread yet. */
    public Reactor(IOReactorConfig config, MonotonicClock clock) {
        this.config = config;
        this.clock = clock;
        helpers = Threads.fixed("hawser-async-helper", config.getIoThreadCount());
        handshakes = Threads.fixed("hawser-async-tls", Math.max(2, config.getIoThreadCount()));
    }

    /** Returns the clock of all timeouts. */
    public MonotonicClock clock() {
        return clock;
    }

    /** Returns the threads for work that must leave the watchdog or a caller. It must not block. */
    public Executor helpers() {
        return helpers;
    }

    /** Returns the permits for links that their callers read. */
    Semaphore callerSelectors() {
        return callerSelectors;
    }

    Executor handshakes() {
        return handshakes;
    }

    /** Returns what connects on the user's reactor, or on this one for null. */
    SocketOpener opener(@Nullable ConnectionInitiator initiator) throws IOException {
        if (initiator != null) {
            return SessionSocket.opener(initiator, helpers);
        }
        EventLoop loop = nextLoop();
        return (host, remote, local) -> LoopSocket.open(loop, config, remote, local);
    }

    private EventLoop nextLoop() throws IOException {
        lock.lock();
        try {
            if (closed) {
                throw new RequestAbortedException("The connection manager has been closed");
            }
            if (turn == loops.size()) {
                loops.add(EventLoop.start(helpers));
            } else if (loops.get(turn).isClosed()) {
                // Its selector has failed.
                loops.set(turn, EventLoop.start(helpers));
            }
            EventLoop next = loops.get(turn);
            turn = (turn + 1) % config.getIoThreadCount();
            return next;
        } finally {
            lock.unlock();
        }
    }

    /** Closes what is still open and ends the threads. Unless it is one of them, the caller waits briefly for that. */
    @Override
    public void close() {
        List<EventLoop> running;
        lock.lock();
        try {
            closed = true;
            running = List.copyOf(loops);
            loops.clear();
        } finally {
            lock.unlock();
        }
        helpers.close();
        handshakes.close();
        running.forEach(EventLoop::close);
        if (!running.isEmpty() && Threads.isInternal()) {
            Daemons.start("hawser-async-close", () -> awaitEnd(running));
        } else {
            awaitEnd(running);
        }
    }

    private static void awaitEnd(List<EventLoop> loops) {
        long deadline = System.nanoTime() + SHUTDOWN_WAIT_NANOS;
        loops.forEach(loop -> loop.awaitEnd(deadline));
    }
}
