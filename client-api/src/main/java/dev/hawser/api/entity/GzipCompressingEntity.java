package dev.hawser.api.entity;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/**
 * Compresses another body with gzip as it is sent, in chunks. If that body fails or misstates its length, the gzip
 * stream is left unfinished. It is as repeatable and as thread-safe as that body. Not every server accepts compressed
 * requests.
 */
public final class GzipCompressingEntity extends HttpEntityWrapper {

    private static final int BUFFER_SIZE = 16 * 1024;

    /** RFC 1952: deflate, with no flags, time or known system. */
    private static final byte[] HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};

    /** Wraps a body. */
    public GzipCompressingEntity(HttpEntity entity) {
        super(new CheckedEntity(requireNonNull(entity, "entity"), "body to compress"));
    }

    @Override
    public String getContentEncoding() {
        String inner = super.getContentEncoding();
        return inner == null ? "gzip" : inner + ", gzip";
    }

    @Override
    public long getContentLength() {
        return -1;
    }

    @Override
    public boolean isChunked() {
        return true;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        try (var gzip = new Compressor(out)) {
            super.writeTo(gzip);
            gzip.finish();
        }
    }

    @Override
    public InputStream getContent() throws IOException {
        var plain = new CheckedInputStream(super.getContent(), new CRC32());
        var deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
        return new ChainedInputStream(List.of(
                ChainedInputStream.Link.of(HEADER),
                () -> new DeflaterInputStream(plain, deflater, BUFFER_SIZE),
                () -> trailer(plain.getChecksum().getValue(), deflater.getBytesRead()))) {
            @Override
            public void close() throws IOException {
                deflater.end();
                super.close();
            }
        };
    }

    private static InputStream trailer(long checksum, long size) {
        return new ByteArrayInputStream(ByteBuffer.allocate(8)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) checksum)
                .putInt((int) size)
                .array());
    }

    /** Closing it frees the deflater and nothing more: only {@link #finish} writes the trailer. */
    private static final class Compressor extends GZIPOutputStream {

        Compressor(OutputStream out) throws IOException {
            super(out, BUFFER_SIZE, true);
        }

        @Override
        public void close() {
            def.end();
        }
    }
}
