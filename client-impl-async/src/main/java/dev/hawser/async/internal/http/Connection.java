package dev.hawser.async.internal.http;

import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.async.internal.io.Link;
import dev.hawser.async.internal.io.Protocol;
import dev.hawser.async.internal.io.WaitingCaller;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.EndpointDetails;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.protocol.HttpCoreContext;

/** A link that carries exchanges. */
public abstract sealed class Connection implements Protocol permits AsyncHttp1Connection, Http2Connection {

    final Link link;
    final HttpRoute route;
    final ConnectionConfig config;
    private final EndpointDetails details;

    Connection(Link link, HttpRoute route, ConnectionConfig config) {
        this.link = link;
        this.route = route;
        this.config = config;
        this.details = link.details();
    }

    /** Records the connection's addresses and TLS session in a context. For any thread. */
    public final void describeIn(HttpCoreContext context) {
        context.setEndpointDetails(details);
        context.setSSLSession(link.tlsSession());
    }

    /** Returns the link, on any thread. */
    public final Link link() {
        return link;
    }

    /** Returns how many exchanges it can carry at once, or zero if it takes no more. For any thread. */
    public abstract int capacity();

    /**
     * Brings the start of an exchange into the strand, from any thread. A lone request is written at once. Under load
     * requests gather for a moment, which saves wake-ups at both ends, and on HTTP/2 writes too.
     */
    final void submit(Link.Task start) {
        if (isUnderLoad()) {
            link.gather(start);
        } else {
            link.run(start);
        }
    }

    /** Returns whether other requests are likely to come soon. For any thread. */
    boolean isUnderLoad() {
        return link.isIoThreadBusy() && !WaitingCaller.isStarting();
    }

    /** Starts an exchange, or fails it. */
    abstract void begin(Exchange exchange) throws IOException;

    /** Forgets an exchange that is over, well or not. Returns whether the connection can carry another. */
    abstract boolean detach(Exchange exchange, boolean complete);

    /** Hears that the receiver has taken this much of the response body, or is ready for more. */
    abstract void consumed(Exchange exchange, int count);

    /** Hears that an exchange is about to fail for want of progress. */
    void stalled(Exchange exchange) {}

    /** In TLS 1.3 a server refuses the client's certificate after the handshake, and maybe before the first request. */
    final IOException noResponse() {
        IOException refusal = link.tlsFailure();
        if (refusal != null) {
            return refusal;
        }
        return new NoHttpResponseException(
                route.getTargetHost().toHostString() + " closed the connection without answering");
    }
}
