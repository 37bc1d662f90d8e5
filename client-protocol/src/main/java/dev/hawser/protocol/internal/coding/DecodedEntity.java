package dev.hawser.protocol.internal.coding;

import dev.hawser.protocol.coding.ContentDecoderFactory;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;
import org.jspecify.annotations.Nullable;

/** A response body with its codings undone. Its type and trailers are those of the encoded body. */
final class DecodedEntity extends HttpEntityWrapper {

    private final List<ContentDecoderFactory> layers;
    private final @Nullable Long maxDecodedSize;
    private volatile @Nullable InputStream content;

    DecodedEntity(HttpEntity encoded, List<ContentDecoderFactory> layers, @Nullable Long maxDecodedSize) {
        super(encoded);
        this.layers = layers;
        this.maxDecodedSize = maxDecodedSize;
    }

    @Override
    public long getContentLength() {
        return -1;
    }

    @Override
    public @Nullable String getContentEncoding() {
        return null;
    }

    @Override
    public InputStream getContent() throws IOException {
        InputStream stream = content;
        if (stream == null || isRepeatable()) {
            stream = new DecodedStream(super.getContent(), layers, maxDecodedSize);
            content = stream;
        }
        return stream;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        try (InputStream in = getContent()) {
            in.transferTo(out);
        }
    }

    @Override
    public void close() throws IOException {
        try (InputStream opened = content) {
            super.close();
        }
    }
}
