package dev.hawser.classic.exec;

import dev.hawser.api.exec.BasicCloseableHttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/** A response body that gives its connection back when it has been read or closed. */
final class LeasedEntity extends HttpEntityWrapper {

    private final LeasedStream content;

    private LeasedEntity(HttpEntity entity, LeasedStream content) {
        super(entity);
        this.content = content;
    }

    /** Hands the lease to the response's body, or ends it if no body is left to come. */
    static void attach(BasicCloseableHttpResponse response, Lease lease) throws IOException {
        HttpEntity entity = response.getEntity();
        if (entity == null || !entity.isStreaming() || lease.isExchangeOver()) {
            lease.release();
            return;
        }
        var content = new LeasedStream(entity.getContent(), entity.getContentLength(), lease);
        // The stream is what is watched, since a caller may keep only that.
        lease.reclaimWith(content);
        response.setEntity(new LeasedEntity(entity, content));
        response.setResource(content);
    }

    @Override
    public InputStream getContent() {
        return content;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        try (content) {
            content.transferTo(out);
        }
    }

    @Override
    public void close() throws IOException {
        content.close();
    }
}
