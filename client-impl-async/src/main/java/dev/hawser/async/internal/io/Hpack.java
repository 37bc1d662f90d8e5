package dev.hawser.async.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http2.H2ConnectionException;
import org.apache.hc.core5.http2.H2Error;
import org.apache.hc.core5.http2.hpack.HPackDecoder;
import org.apache.hc.core5.http2.hpack.HPackEncoder;
import org.apache.hc.core5.http2.hpack.HPackException;
import org.apache.hc.core5.util.ByteArrayBuffer;
import org.jspecify.annotations.Nullable;

/** The header compression of one HTTP/2 connection. Text has one character a byte. */
public final class Hpack {

    private static final int TABLE_SIZE = 4096;

    private final HPackEncoder encoder = new HPackEncoder(TABLE_SIZE, (Charset) null);
    private final HPackDecoder decoder = new HPackDecoder(TABLE_SIZE, (Charset) null);
    private final ByteArrayBuffer block = new ByteArrayBuffer(256);

    /** Creates the codec with empty tables. */
    public Hpack() {}

    /** Keeps the encoder's table within what the peer allows. */
    public void limitTable(long size) {
        encoder.setMaxTableSize((int) Math.min(size, TABLE_SIZE));
    }

    /** Returns a header block, which must be sent before the next is made. */
    public ByteBuffer encode(List<Header> fields) throws IOException {
        block.clear();
        encoder.encodeHeaders(block, fields, true);
        return ByteBuffer.wrap(block.array(), 0, block.length());
    }

    /** Returns the next field of a block, or null at its end. A failure leaves the table useless. */
    public @Nullable Header decodeNext(ByteBuffer source) throws H2ConnectionException {
        try {
            return decoder.decodeHeader(source);
        } catch (HPackException | RuntimeException e) {
            throw new H2ConnectionException(
                    H2Error.COMPRESSION_ERROR, "a header block cannot be decoded: " + e.getMessage());
        }
    }
}
