package dev.hawser.backoff;

import dev.hawser.api.internal.Durations;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.time.Duration;

/** A {@link CircuitBreaker} refused an attempt, so nothing of it was sent. It is never retried. */
public class CircuitOpenException extends IOException {

    private final Duration retryAfter;

    /** Creates an exception for a route that will be tried again after the given time. */
    public CircuitOpenException(HttpRoute route, Duration retryAfter) {
        super("The circuit to " + route + " is open after too many failures; it will be tried again in "
                + Durations.format(retryAfter));
        this.retryAfter = retryAfter;
    }

    /** Returns the time from the refusal until the breaker lets a trial through, at the latest. */
    public Duration getRetryAfter() {
        return retryAfter;
    }
}
