package dev.hawser.api.conn;

import dev.hawser.api.ClientProtocolException;
import org.apache.hc.core5.http.HttpHost;

/** A proxy would not open a tunnel. The origin server has seen nothing of the request. */
public class TunnelRefusedException extends ClientProtocolException {

    private final HttpHost proxy;
    private final int statusCode;

    /** Creates an exception for a proxy's answer. */
    public TunnelRefusedException(String message, HttpHost proxy, int statusCode) {
        super(message);
        this.proxy = proxy;
        this.statusCode = statusCode;
    }

    /** Returns the proxy that refused. */
    public HttpHost getProxy() {
        return proxy;
    }

    /** Returns the proxy's HTTP status, or the code in a SOCKS proxy's reply. */
    public int getStatusCode() {
        return statusCode;
    }
}
