package dev.hawser.pool.http;

import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.api.conn.ConnectionRequest;
import dev.hawser.api.conn.HttpClientConnectionManager;
import dev.hawser.api.conn.ManagedHttpClientConnection;
import dev.hawser.pool.connect.ConnectionSocketFactory;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hc.core5.http.config.Lookup;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a single connection, which is reused while the route and state stay the same. Asking for it while it is
 * leased is an {@link IllegalStateException}. Thread-safe, but of use to one thread at a time.
 */
public class BasicHttpClientConnectionManager implements HttpClientConnectionManager {

    private final PoolingHttpClientConnectionManager pool;

    /** Makes the check for a lease and the taking of one a single step. */
    private final AtomicBoolean leasing = new AtomicBoolean();

    /** Creates a manager for {@code http} and {@code https} with the JVM's trust store and resolver. */
    public BasicHttpClientConnectionManager() {
        this(PoolingHttpClientConnectionManager.custom());
    }

    /** Creates a manager for the schemes of a registry. */
    public BasicHttpClientConnectionManager(Lookup<ConnectionSocketFactory> socketFactories) {
        this(PoolingHttpClientConnectionManager.custom().setSocketFactoryRegistry(socketFactories));
    }

    /** Creates a manager with a builder's settings. */
    public BasicHttpClientConnectionManager(ConnectionManagerBuilder settings) {
        pool = settings.build();
        pool.setMaxTotal(1);
    }

    @Override
    public ConnectionRequest requestConnection(HttpRoute route, @Nullable Object state) {
        ConnectionRequest request = pool.requestConnection(route, state);
        return new ConnectionRequest() {
            @Override
            public ManagedHttpClientConnection get(Duration timeout) throws IOException {
                if (!leasing.compareAndSet(false, true)) {
                    throw stillLeased();
                }
                try {
                    if (pool.getTotalStats().getLeased() > 0) {
                        throw stillLeased();
                    }
                    return request.get(timeout);
                } finally {
                    leasing.set(false);
                }
            }

            @Override
            public boolean cancel() {
                return request.cancel();
            }
        };
    }

    private static IllegalStateException stillLeased() {
        return new IllegalStateException(
                "The only connection is still leased. Close the previous response first, or use PoolingHttpClientConnectionManager.");
    }

    /** Sets the socket options for the next connection. */
    public void setSocketConfig(SocketConfig config) {
        pool.setDefaultSocketConfig(config);
    }

    /** Sets the buffer size and limits for the next connection. */
    public void setConnectionConfig(ConnectionConfig config) {
        pool.setDefaultConnectionConfig(config);
    }

    @Override
    public void connect(HttpClientConnection connection, HttpRoute route, Duration timeout, HttpContext context)
            throws IOException {
        pool.connect(connection, route, timeout, context);
    }

    @Override
    public void upgrade(HttpClientConnection connection, HttpRoute route, HttpContext context) throws IOException {
        pool.upgrade(connection, route, context);
    }

    @Override
    public void routeComplete(HttpClientConnection connection, HttpRoute route, HttpContext context)
            throws IOException {
        pool.routeComplete(connection, route, context);
    }

    @Override
    public void releaseConnection(
            HttpClientConnection connection, @Nullable Object state, @Nullable Duration keepAlive) {
        pool.releaseConnection(connection, state, keepAlive);
    }

    @Override
    public void closeIdleConnections(Duration idleTime) {
        pool.closeIdleConnections(idleTime);
    }

    @Override
    public void closeExpiredConnections() {
        pool.closeExpiredConnections();
    }

    @Override
    public void shutdown() {
        pool.shutdown();
    }
}
