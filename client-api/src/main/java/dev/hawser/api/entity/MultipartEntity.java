package dev.hawser.api.entity;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.AbstractHttpEntity;

/** A body made of pieces that are sent one after another: a form's heads, contents and boundaries. */
final class MultipartEntity extends AbstractHttpEntity {

    private final List<HttpEntity> pieces;
    private final long length;

    MultipartEntity(String contentType, List<HttpEntity> pieces) {
        super(contentType, null);
        this.pieces = pieces;
        boolean known = pieces.stream().allMatch(piece -> piece.getContentLength() >= 0);
        this.length =
                known ? pieces.stream().mapToLong(HttpEntity::getContentLength).sum() : -1;
    }

    @Override
    public long getContentLength() {
        return length;
    }

    @Override
    public boolean isRepeatable() {
        return pieces.stream().allMatch(HttpEntity::isRepeatable);
    }

    @Override
    public boolean isStreaming() {
        return pieces.stream().anyMatch(HttpEntity::isStreaming);
    }

    @Override
    public InputStream getContent() {
        return new ChainedInputStream(pieces.stream()
                .<ChainedInputStream.Link>map(piece -> piece::getContent)
                .toList());
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        // httpcore5's entities flush when they are done, which would cost a packet for each field.
        var unflushed = new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                out.write(bytes, offset, count);
            }

            @Override
            public void flush() {}
        };
        for (HttpEntity piece : pieces) {
            piece.writeTo(piece.isRepeatable() ? unflushed : out);
        }
    }

    @Override
    public void close() throws IOException {
        IOException failure = null;
        for (HttpEntity piece : pieces) {
            try {
                piece.close();
            } catch (IOException e) {
                if (failure == null) {
                    failure = e;
                } else {
                    failure.addSuppressed(e);
                }
            }
        }
        if (failure != null) {
            throw failure;
        }
    }
}
