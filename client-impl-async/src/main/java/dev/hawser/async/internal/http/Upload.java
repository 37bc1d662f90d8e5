package dev.hawser.async.internal.http;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.entity.UrlEncodedFormEntity;
import dev.hawser.api.internal.OneShotEntity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.StringEntity;

/**
 * One sending of a request body. It hands out the last byte of a stated length only once the source has ended well, so a
 * body that fails or has the wrong length never looks complete.
 */
interface Upload {

    Header[] NO_TRAILERS = {};

    /** Chooses how to read an entity. Only the classes that are known to be plain memory are read on the spot. */
    static Upload of(HttpEntity entity, long length, Executor readers) throws IOException {
        HttpEntity source = OneShotEntity.unwrap(entity);
        Class<?> type = source.getClass();
        if (type == ByteArrayEntity.class || type == StringEntity.class || type == UrlEncodedFormEntity.class) {
            return new MemoryUpload(source, length);
        }
        return source instanceof ProducedEntity produced
                ? new ProducerUpload(entity, produced, length)
                : new BlockingUpload(entity, length, readers);
    }

    /** Returns the bytes to send next, in a buffer with an array. If there are none, it wakes the exchange when there are. */
    ByteBuffer poll(Exchange exchange) throws Throwable;

    /** Returns whether nothing follows the bytes of the last poll. */
    boolean isFinished();

    /** Returns the trailers of a finished body, which have passed the checks. */
    default Header[] trailers() {
        return NO_TRAILERS;
    }

    /** Lets go of the source. */
    default void close() {}

    static ClientProtocolException wrongLength(long actual, long stated) {
        return new ClientProtocolException(
                actual > stated
                        ? "The request body is longer than its Content-Length of " + stated
                        : "The request body ended after " + actual + " bytes, but its Content-Length is " + stated);
    }
}
