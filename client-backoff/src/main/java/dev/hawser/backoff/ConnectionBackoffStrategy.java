package dev.hawser.backoff;

import org.apache.hc.core5.http.HttpResponse;

/** Tells which outcomes of an attempt mean that the server is overloaded. Implementations must be thread-safe. */
public interface ConnectionBackoffStrategy {

    /**
     * Returns whether the failure is a sign of overload. A client does not ask about failures of its own making: an
     * abort, a timeout spent mostly waiting for the pool, or a request body that could not be read.
     */
    boolean shouldBackoff(Throwable failure);

    /** Returns whether the response is a sign of overload. Its body must be left unread. */
    boolean shouldBackoff(HttpResponse response);
}
