package dev.hawser.async.internal.http;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.internal.Syntax;
import dev.hawser.async.internal.io.Output;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.jspecify.annotations.Nullable;

/** A body that any thread may write. One buffer fills while the strand sends the other, which bounds its memory. */
abstract class PipedUpload implements Upload, DataStreamChannel {

    private final long length;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition emptied = lock.newCondition();

    // Guarded by the lock.
    private ByteBuffer filling = ByteBuffer.allocate(0);
    private long written;
    private Header @Nullable [] trailers;
    private @Nullable Throwable failure;
    private @Nullable Exchange waiting;
    private boolean wanted;
    private boolean closed;

    // The strand's own.
    private ByteBuffer sending = ByteBuffer.allocate(0);
    private boolean finished;

    PipedUpload(long length) {
        this.length = length;
    }

    /** Has the source write, now or later. Returns whether it should be asked again even if it wrote nothing. */
    abstract boolean request() throws IOException;

    @Override
    public final ByteBuffer poll(Exchange exchange) throws Throwable {
        if (sending.hasRemaining() || finished) {
            return sending;
        }
        boolean again = !hasEnded() && request();
        lock.lock();
        try {
            if (failure != null) {
                throw failure;
            }
            finished = trailers != null;
            if (finished || (filling.position() > 0 && written != length)) {
                ByteBuffer full = filling;
                filling = sending.clear();
                sending = full.flip();
                emptied.signalAll();
                return sending;
            }
            again |= wanted;
            wanted = false;
            waiting = again ? null : exchange;
        } finally {
            lock.unlock();
        }
        if (again) {
            exchange.wakeUpload();
        }
        return sending;
    }

    @Override
    public final int write(ByteBuffer source) throws IOException {
        return write(source, false);
    }

    /** Takes what there is room for, after waiting for some if {@code blocking}. */
    final int write(ByteBuffer source, boolean blocking) throws IOException {
        lock.lock();
        try {
            if (length >= 0 && written + source.remaining() > length && failure == null) {
                failure = Upload.wrongLength(written + source.remaining(), length);
            }
            while (blocking && filling.position() == Output.FULL && !closed && failure == null) {
                emptied.awaitUninterruptibly();
            }
            if (closed || failure != null || (trailers != null && source.hasRemaining())) {
                throw new IOException("The request body can no longer be written to", failure);
            }
            int count = Math.min(source.remaining(), Output.FULL - filling.position());
            if (filling.remaining() < count) {
                filling = ByteBuffer.allocate(Math.min(Output.FULL, 2 * (filling.position() + count)))
                        .put(filling.flip());
            }
            filling.put(source.slice(source.position(), count));
            source.position(source.position() + count);
            written += count;
            return count;
        } finally {
            unlockAndWake();
        }
    }

    @Override
    public final void endStream() {
        endStream(null);
    }

    @Override
    public final void endStream(@Nullable List<? extends Header> given) {
        Header[] fields = given == null ? NO_TRAILERS : given.toArray(NO_TRAILERS);
        lock.lock();
        try {
            for (Header field : fields) {
                Syntax.checkHeader(field);
            }
            if (length >= 0 && written != length) {
                throw Upload.wrongLength(written, length);
            }
            trailers = trailers != null ? trailers : fields;
        } catch (ClientProtocolException e) {
            failure = failure != null ? failure : e;
        } finally {
            unlockAndWake();
        }
    }

    @Override
    public final void requestOutput() {
        lock.lock();
        try {
            wanted = waiting == null;
        } finally {
            unlockAndWake();
        }
    }

    /** Fails the body, unless it has failed already. */
    final void fail(Throwable cause) {
        lock.lock();
        try {
            failure = failure != null ? failure : cause;
        } finally {
            unlockAndWake();
        }
    }

    private void unlockAndWake() {
        Exchange exchange = waiting;
        waiting = null;
        lock.unlock();
        if (exchange != null) {
            exchange.wakeUpload();
        }
    }

    private boolean hasEnded() {
        lock.lock();
        try {
            return trailers != null || failure != null;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public final boolean isFinished() {
        return finished;
    }

    @Override
    public final Header[] trailers() {
        return requireNonNull(trailers);
    }

    @Override
    public void close() {
        lock.lock();
        try {
            closed = true;
            emptied.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
