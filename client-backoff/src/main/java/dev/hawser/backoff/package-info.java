/**
 * Easing off a server in trouble: managers that move a route's connection limit, and a circuit breaker that stops
 * sending altogether. {@link dev.hawser.backoff.AdaptiveBackoffManager} is the manager that needs no tuning.
 */
package dev.hawser.backoff;
