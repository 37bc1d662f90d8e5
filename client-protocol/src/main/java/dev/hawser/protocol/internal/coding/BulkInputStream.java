package dev.hawser.protocol.internal.coding;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** A stream that has only to read into an array. */
abstract class BulkInputStream extends InputStream {

    /** Reads into a range that is valid and not empty. */
    protected abstract int readSome(byte[] buffer, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        var one = new byte[1];
        return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public final int read(byte[] buffer, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, buffer.length);
        return length == 0 ? 0 : readSome(buffer, offset, length);
    }
}
