package dev.hawser.pool.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.conn.ConnectionRequest;
import dev.hawser.api.conn.HttpClientConnectionManager;
import dev.hawser.api.conn.ManagedHttpClientConnection;
import dev.hawser.pool.connect.ConnectionSocketFactory;
import dev.hawser.routing.HttpRoute;
import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.Socket;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The lease, connect, exchange and release path, without a client. */
class ConnectionManagerTest {

    private static final Duration WAIT = Duration.ofSeconds(20);

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final HttpContext context = HttpClientContext.create();
    private final FakeClock clock = new FakeClock();
    private ScriptedServer server;
    private HttpRoute route;

    @BeforeEach
    void startServer() {
        server = leaks.closing(ScriptedServer.serving(request -> Reply.ok("connection " + request.connection())));
        route = new HttpRoute(server.host());
    }

    private ManagedHttpClientConnection open(HttpClientConnectionManager manager, HttpRoute to) throws IOException {
        ManagedHttpClientConnection connection =
                manager.requestConnection(to, null).get(WAIT);
        if (!connection.isOpen()) {
            manager.connect(connection, to, WAIT, context);
            manager.routeComplete(connection, to, context);
        }
        return connection;
    }

    private ClassicHttpResponse send(HttpClientConnection connection) throws Exception {
        return new HttpRequestExecutor().execute(new BasicClassicHttpRequest("GET", "/"), connection, context);
    }

    private String fetch(HttpClientConnectionManager manager, HttpRoute to) throws Exception {
        var connection = open(manager, to);
        try {
            return EntityUtils.toString(send(connection).getEntity());
        } finally {
            manager.releaseConnection(connection, null, null);
        }
    }

    @Test
    void hasTheClassicDefaultsAndReusesAConnection() throws Exception {
        var manager = leaks.closing(new PoolingHttpClientConnectionManager());

        assertThat(List.of(fetch(manager, route), fetch(manager, route))).containsOnly("connection 0");

        assertThat(manager.getDefaultMaxPerRoute()).isEqualTo(2);
        assertThat(manager.getMaxTotal()).isEqualTo(20);
        assertThat(manager.getValidateAfterInactivity()).hasSeconds(2);
    }

    @Test
    void aReleasedHandleCannotTouchItsConnection() throws Exception {
        var manager = leaks.closing(new PoolingHttpClientConnectionManager());
        var old = open(manager, route);
        manager.releaseConnection(old, null, null);
        var current = open(manager, route);

        old.close(CloseMode.IMMEDIATE);
        manager.releaseConnection(old, null, null);

        assertThat(old.isOpen()).isFalse();
        assertThat(old.getSocket()).isNull();
        assertThatThrownBy(() -> send(old)).hasMessageContaining("released");
        assertThatThrownBy(() -> manager.connect(old, route, WAIT, context)).hasMessageContaining("released");
        assertThat(manager.getTotalStats().getLeased()).isEqualTo(1);
        assertThat(EntityUtils.toString(send(current).getEntity())).isEqualTo("connection 0");
        assertThatThrownBy(() -> new PoolingHttpClientConnectionManager().releaseConnection(current, null, null))
                .isInstanceOf(IllegalArgumentException.class);
        manager.releaseConnection(current, null, null);
    }

    @Test
    void keepsNoConnectionWithAnUnreadBodyAnUnfinishedRouteOrNoKeepAlive() throws Exception {
        var manager = leaks.closing(new PoolingHttpClientConnectionManager());

        var unread = open(manager, route);
        send(unread);
        manager.releaseConnection(unread, null, null);
        var unfinished = manager.requestConnection(route, null).get(WAIT);
        manager.connect(unfinished, route, WAIT, context);
        manager.releaseConnection(unfinished, null, null);
        manager.releaseConnection(open(manager, route), null, Duration.ZERO);

        assertThat(fetch(manager, route)).isEqualTo("connection 3");
    }

    @Test
    void probesAConnectionOnlyAfterItHasIdled() throws Exception {
        var manager = leaks.closing(PoolingHttpClientConnectionManager.custom()
                .setClock(clock::nanoTime)
                .build());
        fetch(manager, route);
        server.closeConnections();

        var unprobed = manager.requestConnection(route, null).get(WAIT);
        assertThat(unprobed.isOpen()).isTrue();
        manager.releaseConnection(unprobed, null, null);
        clock.advance(Duration.ofSeconds(2));

        assertThat(fetch(manager, route)).isEqualTo("connection 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"quiet", "closed", "written to"})
    void theProbeDoesNotWaitAndTakesUnaskedBytesForStale(String how) throws Exception {
        var done = new CountDownLatch(1);
        var peer = leaks.closing(ScriptedServer.sequence(far -> {
            switch (how) {
                case "closed" -> far.close();
                case "written to" -> far.write("x");
                default -> {}
            }
            done.countDown();
            far.stall();
        }));
        SocketChannel channel = leaks.closing(SocketChannel.open());
        var manager = leaks.closing(PoolingHttpClientConnectionManager.custom()
                .setSocketFactory("http", new ConnectionSocketFactory() {
                    @Override
                    public SocketChannel createChannel(HttpContext unused) {
                        return channel;
                    }
                })
                .build());
        var connection = open(manager, new HttpRoute(peer.host()));
        Socket socket = channel.socket();
        Await.until("the server has done its part", done);

        assertThat(connection.isStale()).isEqualTo(!how.equals("quiet"));
        if (how.equals("quiet")) {
            assertThat(socket.getSoTimeout())
                    .as("what a read that waits leaves behind")
                    .isZero();
            assertThat(connection.isDataAvailable(Timeout.ONE_MILLISECOND)).isFalse();
            assertThat(socket.getSoTimeout()).isPositive();
        }
        manager.releaseConnection(connection, null, null);
    }

    @Test
    void closesExpiredAndIdleConnectionsOnRequest() throws Exception {
        var manager = leaks.closing(PoolingHttpClientConnectionManager.custom()
                .setClock(clock::nanoTime)
                .build());
        var brief = open(manager, route);
        manager.releaseConnection(open(manager, route), null, null);
        manager.releaseConnection(brief, null, Duration.ofSeconds(1));
        clock.advance(Duration.ofSeconds(5));

        manager.closeExpiredConnections();
        manager.closeIdleConnections(Duration.ofSeconds(6));
        assertThat(manager.getStats(route).getAvailable()).isEqualTo(1);
        manager.closeIdleConnections(Duration.ofSeconds(5));
        assertThat(manager.getRoutes()).isEmpty();
    }

    @Test
    void appliesAHostsOwnSocketOptions() throws Exception {
        var manager = leaks.closing(new PoolingHttpClientConnectionManager());
        manager.setSocketConfig(
                server.host(),
                SocketConfig.custom()
                        .setTcpNoDelay(false)
                        .setSoLinger(TimeValue.ofSeconds(3))
                        .setSoTimeout(Timeout.ofSeconds(7))
                        .build());

        var connection = open(manager, route);

        assertThat(connection.getSocket().getTcpNoDelay()).isFalse();
        assertThat(connection.getSocket().getSoLinger()).isEqualTo(3);
        assertThat(connection.getSocketTimeout()).isEqualTo(Timeout.ofSeconds(7));
        manager.releaseConnection(connection, null, null);
    }

    @Test
    void aCancelledRequestAndAShutDownManagerLeaseNothing() {
        var manager = new PoolingHttpClientConnectionManager();
        ConnectionRequest cancelled = manager.requestConnection(route, null);
        ConnectionRequest late = manager.requestConnection(route, null);

        cancelled.cancel();
        assertThatThrownBy(() -> cancelled.get(WAIT)).isInstanceOf(InterruptedIOException.class);
        manager.shutdown();
        assertThatThrownBy(() -> late.get(WAIT)).hasMessageContaining("shut down");
        assertThatThrownBy(() -> manager.requestConnection(route, null)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void theBasicManagerKeepsOneConnectionAndRefusesASecondLease() throws Exception {
        var manager = leaks.closing(new BasicHttpClientConnectionManager());
        var other = leaks.closing(ScriptedServer.serving(request -> Reply.ok("other")));

        var held = open(manager, route);
        assertThatThrownBy(() -> open(manager, route))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("still leased");
        manager.releaseConnection(held, null, null);

        assertThat(fetch(manager, route)).isEqualTo("connection 0");
        assertThat(fetch(manager, new HttpRoute(other.host()))).isEqualTo("other");
        assertThat(server.openConnections()).isZero();
    }
}
