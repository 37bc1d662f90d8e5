package dev.hawser.async.internal.http;

import dev.hawser.api.internal.OneShotEntity;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import org.apache.hc.core5.http.HttpEntity;
import org.jspecify.annotations.Nullable;

/** An entity that may block, such as a file or a stream. It writes itself on a thread of its own. */
final class BlockingUpload extends PipedUpload {

    private final HttpEntity entity;
    private final Executor readers;
    private @Nullable FutureTask<?> reading;

    BlockingUpload(HttpEntity entity, long length, Executor readers) {
        super(length);
        this.entity = entity;
        this.readers = readers;
    }

    @Override
    boolean request() {
        if (reading == null) {
            // Here rather than on the reader's thread, which might get to it only after a retry has been granted.
            OneShotEntity.touch(entity);
            reading = new FutureTask<>(this::read, true);
            readers.execute(reading);
        }
        return false;
    }

    private void read() {
        try {
            entity.writeTo(new OutputStream() {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    for (ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length); rest.hasRemaining(); ) {
                        BlockingUpload.this.write(rest, true);
                    }
                }

                @Override
                public void write(int b) throws IOException {
                    write(new byte[] {(byte) b}, 0, 1);
                }
            });
            var trailers = entity.getTrailers();
            endStream(trailers == null ? null : trailers.get());
        } catch (Throwable e) {
            fail(e);
        }
    }

    @Override
    public void close() {
        super.close();
        if (reading != null) {
            reading.cancel(!isFinished());
        }
    }
}
