package dev.hawser.routing;

import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;

/** Chooses the route of each request, and again after each redirect. Implementations must be thread-safe. */
@FunctionalInterface
public interface HttpRoutePlanner {
    /**
     * Returns the route by which the request is to reach the target.
     *
     * @throws HttpException if there is none
     */
    HttpRoute determineRoute(HttpHost target, HttpRequest request, HttpContext context) throws HttpException;
}
