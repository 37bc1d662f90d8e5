package dev.hawser.routing;

import org.apache.hc.core5.http.HttpHost;

/** Supplies the port of a host that names none. Implementations must be thread-safe. */
@FunctionalInterface
public interface SchemePortResolver {
    /**
     * Returns the host's own port, or else the default for its scheme.
     *
     * @throws UnsupportedSchemeException if there is neither
     */
    int resolve(HttpHost host) throws UnsupportedSchemeException;
}
