package dev.hawser.routing;

import org.apache.hc.core5.http.HttpHost;

/** Knows {@code http} (80), {@code https} (443) and {@code socks5} (1080). Stateless. */
public class DefaultSchemePortResolver implements SchemePortResolver {
    /** A shared instance. */
    public static final DefaultSchemePortResolver INSTANCE = new DefaultSchemePortResolver();

    /** Creates a resolver; needed only by subclasses. */
    public DefaultSchemePortResolver() {}

    @Override
    public int resolve(HttpHost host) throws UnsupportedSchemeException {
        if (host.getPort() >= 0) {
            return host.getPort();
        }
        int port = Schemes.defaultPort(host.getSchemeName());
        if (port < 0) {
            throw new UnsupportedSchemeException(
                    "The scheme \"" + host.getSchemeName() + "\" is not supported: use http or https");
        }
        return port;
    }
}
