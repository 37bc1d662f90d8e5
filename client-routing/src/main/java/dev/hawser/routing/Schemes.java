package dev.hawser.routing;

import dev.hawser.routing.internal.Hosts;
import org.apache.hc.core5.http.HttpHost;

/** What the schemes of targets and proxies mean for a route. */
final class Schemes {
    static final String SOCKS5 = "socks5";

    private Schemes() {}

    static boolean isSecure(HttpHost host) {
        return host.getSchemeName().equals("https");
    }

    static boolean isSocks(HttpHost host) {
        return canonical(host.getSchemeName()).equals(SOCKS5);
    }

    /** Returns -1 for a scheme that has none. */
    static int defaultPort(String scheme) {
        return switch (canonical(scheme)) {
            case "http" -> 80;
            case "https" -> 443;
            case SOCKS5 -> 1080;
            default -> -1;
        };
    }

    /** Gives every spelling of an endpoint the same form, so that they share a pool. */
    static HttpHost normalize(HttpHost host) {
        String scheme = canonical(host.getSchemeName());
        int port = host.getPort() < 0 ? defaultPort(scheme) : host.getPort();
        HttpHost normal = new HttpHost(scheme, host.getAddress(), Hosts.toAscii(host.getHostName()), port);
        return normal.equals(host) ? host : normal;
    }

    private static String canonical(String scheme) {
        return scheme.equals("socks") || scheme.equals("socks5h") ? SOCKS5 : scheme;
    }
}
