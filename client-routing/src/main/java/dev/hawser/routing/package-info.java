/**
 * How a request reaches its target. An {@link dev.hawser.routing.HttpRoutePlanner} chooses the
 * {@link dev.hawser.routing.HttpRoute}, which is also the key that connections are pooled under. While a connection is
 * set up, a {@link dev.hawser.routing.RouteTracker} holds what has been done and an
 * {@link dev.hawser.routing.HttpRouteDirector} says what is left to do.
 */
package dev.hawser.routing;
