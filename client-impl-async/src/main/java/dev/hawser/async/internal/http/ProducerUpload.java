package dev.hawser.async.internal.http;

import dev.hawser.api.internal.OneShotEntity;
import java.io.IOException;
import org.apache.hc.core5.http.HttpEntity;

/** A body that a producer writes as the connection has room for it. */
final class ProducerUpload extends PipedUpload {

    private final HttpEntity watched;
    private final ProducedEntity entity;
    private boolean begun;

    ProducerUpload(HttpEntity watched, ProducedEntity entity, long length) {
        super(length);
        this.watched = watched;
        this.entity = entity;
    }

    @Override
    boolean request() throws IOException {
        if (!begun) {
            begun = true;
            OneShotEntity.touch(watched);
            entity.rewind();
        }
        try {
            entity.producer().produce(this);
        } catch (IOException e) {
            // If a write was refused, the reason for that comes first.
            fail(e);
        }
        return entity.producer().available() > 0;
    }
}
