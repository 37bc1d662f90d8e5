package dev.hawser.api;

import java.io.IOException;
import org.apache.hc.core5.http.ClassicHttpResponse;

/**
 * A response whose body may still be arriving on a leased connection. It is for one thread at a time, except that
 * any thread may close it.
 */
public interface CloseableHttpResponse extends ClassicHttpResponse {

    /**
     * Gives the connection back. An unread rest of the body is drained if it is small and arrives at once; otherwise
     * the connection is dropped.
     */
    @Override
    void close() throws IOException;
}
