package dev.hawser.async.internal.http;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.apache.hc.core5.http.HttpEntity;

/** A body that is one array, which is sent from where it is. */
final class MemoryUpload extends OutputStream implements Upload {

    private ByteBuffer bytes = ByteBuffer.allocate(0);

    /** The entity must write its array in one piece. */
    MemoryUpload(HttpEntity entity, long length) throws IOException {
        entity.writeTo(this);
        if (length >= 0 && length != bytes.remaining()) {
            throw Upload.wrongLength(bytes.remaining(), length);
        }
    }

    @Override
    public void write(byte[] array, int offset, int length) {
        bytes = bytes.hasRemaining()
                ? ByteBuffer.allocate(bytes.remaining() + length)
                        .put(bytes)
                        .put(array, offset, length)
                        .flip()
                : ByteBuffer.wrap(array, offset, length);
    }

    @Override
    public void write(int b) {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public ByteBuffer poll(Exchange exchange) {
        return bytes;
    }

    @Override
    public boolean isFinished() {
        return true;
    }

    @Override
    public void close() {}
}
