package dev.hawser.api.event;

/** Where a route stands with a circuit breaker. */
public enum CircuitState {
    /** Requests pass. */
    CLOSED,
    /** Requests fail at once, without being sent. */
    OPEN,
    /** A few requests pass, to find out whether the route has recovered. */
    HALF_OPEN
}
