package dev.hawser.protocol.internal.coding;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hawser.api.HttpClientContext;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.BasicHttpEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;

/** Encoded bodies, and responses that carry them. */
final class Encoded {

    static final byte[] TEXT =
            "The quick brown fox jumps over the lazy dog. ".repeat(100).getBytes(UTF_8);

    private Encoded() {}

    static byte[] gzip(byte[] plain) throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(bytes)) {
            out.write(plain);
        }
        return bytes.toByteArray();
    }

    static byte[] deflate(byte[] plain, boolean bare) throws IOException {
        var bytes = new ByteArrayOutputStream();
        var deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, bare);
        try (var out = new DeflaterOutputStream(bytes, deflater)) {
            out.write(plain);
        } finally {
            deflater.end();
        }
        return bytes.toByteArray();
    }

    static byte[] join(byte[]... parts) {
        var bytes = new ByteArrayOutputStream();
        Stream.of(parts).forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    static ClassicHttpResponse response(String coding, InputStream body) {
        var response = new BasicClassicHttpResponse(200);
        response.addHeader("Content-Encoding", coding);
        response.setEntity(new BasicHttpEntity(body, -1, ContentType.TEXT_PLAIN, coding));
        return response;
    }

    static InputStream open(CodingSettings settings, String coding, InputStream body) throws IOException {
        ClassicHttpResponse response = response(coding, body);
        Codings.of(settings).decode(response, HttpClientContext.create());
        return response.getEntity().getContent();
    }

    static InputStream open(String coding, InputStream body) throws IOException {
        return open(new CodingSettings(), coding, body);
    }

    static byte[] decode(String coding, byte[] body) throws IOException {
        return open(coding, new Raw(body, Integer.MAX_VALUE)).readAllBytes();
    }

    /** A body that arrives in pieces, says that nothing is available, and remembers what was done to it. */
    static final class Raw extends BulkInputStream {

        final ByteArrayInputStream left;
        private final int piece;
        boolean sawEnd;
        boolean closed;
        IOException atEnd;

        Raw(byte[] bytes, int piece) {
            this.left = new ByteArrayInputStream(bytes);
            this.piece = piece;
        }

        @Override
        protected int readSome(byte[] buffer, int offset, int length) throws IOException {
            int count = left.read(buffer, offset, Math.min(length, piece));
            if (count < 0 && atEnd != null) {
                throw atEnd;
            }
            sawEnd |= count < 0;
            return count;
        }

        @Override
        public void close() {
            closed = true;
        }
    }
}
