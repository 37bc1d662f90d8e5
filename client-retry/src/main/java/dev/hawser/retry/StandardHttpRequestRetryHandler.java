package dev.hawser.retry;

import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.Method;

/**
 * A handler that judges idempotence by the method alone, as HTTP defines it: GET, HEAD, PUT, DELETE, OPTIONS and TRACE
 * are retried, with or without a body. Immutable.
 */
public class StandardHttpRequestRetryHandler extends DefaultHttpRequestRetryHandler {

    /** Creates a handler that retries up to three times. */
    public StandardHttpRequestRetryHandler() {}

    /**
     * Creates a handler that retries up to {@code retryCount} times. With {@code requestSentRetryEnabled} it resends any
     * request, so the server may act on a POST twice.
     */
    public StandardHttpRequestRetryHandler(int retryCount, boolean requestSentRetryEnabled) {
        super(retryCount, requestSentRetryEnabled);
    }

    @Override
    protected boolean handleAsIdempotent(HttpRequest request) {
        return Method.isIdempotent(request.getMethod());
    }
}
