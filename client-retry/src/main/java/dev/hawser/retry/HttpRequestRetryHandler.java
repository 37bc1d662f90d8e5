package dev.hawser.retry;

import java.io.IOException;
import org.apache.hc.core5.http.protocol.HttpContext;

/**
 * Decides whether a request that failed with an I/O error is sent again. It is not asked about a stopped call, a
 * protocol error, an open circuit or a failure of the request's own body: those are never retried. Implementations
 * must be thread-safe and must not block.
 */
@FunctionalInterface
public interface HttpRequestRetryHandler {

    /**
     * Returns whether to try again after attempt number {@code executionCount}, counted from 1. The context holds that
     * attempt's request and tells whether it was sent. The retry budget and the call timeout can overrule a yes.
     */
    boolean retryRequest(IOException exception, int executionCount, HttpContext context);
}
