package dev.hawser.async.internal.http;

import dev.hawser.api.ClientProtocolException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.io.entity.AbstractHttpEntity;
import org.apache.hc.core5.http.nio.AsyncRequestProducer;

/** Stands for a producer's body in a request, so that retries, redirects and authentication treat it as any other. */
public final class ProducedEntity extends AbstractHttpEntity {

    private final AsyncRequestProducer producer;
    private final EntityDetails details;
    private boolean used;

    /** Wraps the body that a producer has announced. */
    public ProducedEntity(AsyncRequestProducer producer, EntityDetails details) {
        super(details.getContentType(), details.getContentEncoding(), details.isChunked());
        this.producer = producer;
        this.details = details;
    }

    AsyncRequestProducer producer() {
        return producer;
    }

    /** Readies the producer for a sending. By httpcore5's convention a repeatable one starts over once it is released. */
    void rewind() {
        if (used) {
            producer.releaseResources();
        }
        used = true;
    }

    @Override
    public long getContentLength() {
        return details.getContentLength();
    }

    @Override
    public Set<String> getTrailerNames() {
        return details.getTrailerNames();
    }

    @Override
    public boolean isRepeatable() {
        return producer.isRepeatable();
    }

    @Override
    public boolean isStreaming() {
        return true;
    }

    @Override
    public InputStream getContent() throws IOException {
        throw new ClientProtocolException("The body of an AsyncRequestProducer cannot be read as a stream");
    }

    @Override
    public void close() {}
}
