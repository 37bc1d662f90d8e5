package dev.hawser.pool.http;

import dev.hawser.pool.PoolEntry;
import dev.hawser.routing.HttpRoute;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.io.CloseMode;

/** A pooled HTTP connection. Only its holder may use it; any thread may close it. */
public class CPoolEntry extends PoolEntry<HttpRoute, HttpClientConnection> {

    /** Creates an entry for a connection, which need not be open yet. */
    public CPoolEntry(HttpRoute route, HttpClientConnection connection) {
        super(route, connection);
    }

    @Override
    public void close() {
        getConnection().close(CloseMode.GRACEFUL);
    }

    @Override
    public boolean isClosed() {
        return !getConnection().isOpen();
    }
}
