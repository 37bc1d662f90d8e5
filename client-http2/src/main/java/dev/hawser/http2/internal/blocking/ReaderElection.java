package dev.hawser.http2.internal.blocking;

import dev.hawser.transport.internal.VirtualThreads;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Decides which thread reads the socket. As a rule that is the connection's own. While responses come in quick
 * succession, waking it for each would cost more than the responses do, so the waiting callers read instead: one leads, and
 * the others follow. Guarded by the connection's lock.
 */
final class ReaderElection {

    /** Callers take over once this many reads in a row have ended a stream, each within a short gap of the last. */
    private static final int QUICK_RESPONSES = 4;

    private static final long QUICK_GAP = TimeUnit.MILLISECONDS.toNanos(2);

    /** About the time in which a thread that waited for input would have noticed it. */
    private static final long BRIEF_ABSENCE = TimeUnit.MICROSECONDS.toNanos(200);

    private final BlockingConnection connection;
    private final SocketReader reader;
    private final ArrayDeque<BlockingStream> followers = new ArrayDeque<>();
    private @Nullable BlockingStream leader;
    private @Nullable Thread ownThread;
    private boolean reading;
    private long reads;
    private int quickResponses;
    private long lastResponse;

    /** Before Java 24 a virtual thread that waits for a socket in a selector holds on to its carrier. */
    private boolean hasVirtualCallers;

    // Also read without the lock.
    private volatile boolean callersRead;
    private volatile boolean ownThreadCalled = true;
    private volatile long lastRead;

    ReaderElection(BlockingConnection connection) {
        this.connection = connection;
        reader = new SocketReader(connection);
    }

    /** Is the life of the connection's own thread. */
    void run() {
        connection.lock();
        ownThread = Thread.currentThread();
        try {
            while (!connection.isClosed()) {
                if (callersRead || reading) {
                    standBy();
                } else if (read(null, Long.MAX_VALUE)) {
                    onResponse();
                }
            }
        } catch (Throwable e) {
            connection.closeWithLock(e);
        } finally {
            connection.unlock();
        }
    }

    private void onResponse() {
        long now = connection.now();
        quickResponses = now - lastResponse < QUICK_GAP ? quickResponses + 1 : 1;
        lastResponse = now;
        callersRead = quickResponses >= QUICK_RESPONSES && !hasVirtualCallers && connection.outbox.cannotBlock();
    }

    /** Takes the reading back after a tick in which no caller has finished a read, so an idle connection is heard too. */
    private void standBy() {
        long seen = reads;
        boolean ticking = callersRead;
        ownThreadCalled = false;
        try {
            connection.unlock();
            // An interrupt would keep the thread from ever sleeping, and means nothing here.
            Thread.interrupted();
            // Unlocking may wait for other locks, and such a wait uses up an unpark that was meant for this one.
            if (!ownThreadCalled) {
                LockSupport.parkNanos(this, ticking ? BlockingConnection.TICK : Long.MAX_VALUE);
            }
        } finally {
            connection.lock();
        }
        if (reads == seen) {
            relieveCallers();
        }
    }

    private void relieveCallers() {
        callersRead = false;
        quickResponses = 0;
    }

    /** Hears of a write that may block. TLS sometimes writes as it reads, and no caller may get stuck behind that. */
    void onLongWrite() {
        if (leader != null) {
            connection.transport.wakeSharedRead();
        }
        relieveCallers();
    }

    /** Returns whether the calling thread should {@link #lead} rather than {@link #follow}. */
    boolean isVacant() {
        if (VirtualThreads.isCurrent()) {
            hasVirtualCallers = true;
            relieveCallers();
        }
        return callersRead && !reading && !connection.isClosed();
    }

    /** Reads once for all streams, unless this one is woken, its thread is interrupted or the time passes first. */
    void lead(BlockingStream stream, long nanos) {
        read(stream, Math.min(nanos, Long.MAX_VALUE - 1));
    }

    void follow(BlockingStream stream) {
        followers.add(stream);
    }

    void unfollow(BlockingStream stream) {
        followers.remove(stream);
    }

    void wakeIfLeading(BlockingStream stream) {
        if (stream == leader) {
            connection.transport.wakeSharedRead();
        }
    }

    /**
     * Reads what has arrived while nobody was reading, so that a request is not sent into a connection that the server has
     * left. It does not wait, and it is called without the lock.
     */
    void catchUp(boolean replayable) {
        if (callersRead && (!replayable || System.nanoTime() - lastRead > BRIEF_ABSENCE)) {
            connection.lock();
            try {
                if (isVacant()) {
                    read(null, 0);
                }
            } finally {
                connection.unlock();
            }
        }
    }

    private boolean read(@Nullable BlockingStream stream, long nanos) {
        reading = true;
        leader = stream;
        try {
            reader.read(nanos, stream != null && connection.hasOtherCallers());
            leader = null;
            return reader.dispatch();
        } finally {
            reading = false;
            reads++;
            lastRead = System.nanoTime();
        }
    }

    /**
     * Sees to it, before the lock is released, that somebody reads if a caller depends on it.
     *
     * @param resuming whether a caller has been woken, and so will come by here again
     */
    void fillVacancy(boolean resuming) {
        if (connection.isClosed() || (!reading && !callersRead)) {
            if (!ownThreadCalled && ownThread != null) {
                ownThreadCalled = true;
                connection.wake(ownThread);
            }
        } else if (!reading && !resuming && !followers.isEmpty()) {
            // The last to arrive is likely to wait longest, and so to spare the most changes of leader.
            connection.wake(followers.getLast());
        }
    }
}
