package dev.hawser.http2.internal.blocking;

import dev.hawser.transport.internal.CheapYield;
import dev.hawser.transport.internal.io.Transport;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Moves bytes from the socket into the session, for whichever thread the {@link ReaderElection} has chosen. Its methods
 * are called with the connection's lock and return with it, and they close the connection if that fails.
 */
final class SocketReader {

    private static final int FIRST_READ = 18 * 1024;
    private static final int LARGE_READ = 128 * 1024;

    /** TLS returns one record at a time. Small ones are gathered, so that a head and its body wake their caller once. */
    private static final int MOST_GATHERED = 16 * 1024;

    private final BlockingConnection connection;
    private final Transport transport;
    private final CheapYield yielding = new CheapYield();
    private ByteBuffer input = ByteBuffer.allocate(FIRST_READ);
    private boolean received;
    private boolean ended;
    private @Nullable Throwable failure;

    SocketReader(BlockingConnection connection) {
        this.connection = connection;
        transport = connection.transport;
    }

    /** Reads without the lock, and waits as {@link Transport#limitSharedRead} says. */
    void read(long nanos, boolean yieldFirst) {
        // Set under the lock, so that it cannot undo a wake-up.
        transport.limitSharedRead(nanos);
        try {
            connection.unlock();
            if (yieldFirst) {
                yielding.run();
            }
            while (readOnce() && input.position() < MOST_GATHERED && transport.hasLayeredInput()) {
                transport.limitSharedRead(0);
            }
        } catch (Throwable e) {
            failure = e;
        }
        connection.lock();
    }

    @SuppressWarnings("ByteBufferBackingArray") // the buffer starts at its array's start
    private boolean readOnce() throws IOException {
        int count = transport.readShared(input.array(), input.position(), input.remaining());
        ended = count < 0;
        if (count > 0) {
            input.position(input.position() + count);
            received = true;
        }
        return count > 0;
    }

    /** Gives the session what has been read, and returns whether that ended a stream. */
    boolean dispatch() {
        int open = connection.session.openStreams();
        boolean streamEnded = false;
        try {
            if (received) {
                received = false;
                boolean grow = !input.hasRemaining() && input.capacity() < LARGE_READ;
                connection.session.receive(input.flip());
                input = grow ? ByteBuffer.allocate(LARGE_READ).put(input) : input.compact();
                streamEnded = connection.session.openStreams() < open;
                connection.session.openWaiting();
            }
        } catch (Throwable e) {
            failure = e;
        }
        if (ended || failure != null) {
            connection.closeWithLock(failure);
        }
        return streamEnded;
    }
}
