package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.ConnectTimeoutException;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPut;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.api.methods.RequestBuilder;
import dev.hawser.pool.connect.ConnectionSocketFactory;
import dev.hawser.pool.connect.SSLConnectionSocketFactory;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.routing.HttpRoute;
import dev.hawser.testing.Await;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.Peer;
import dev.hawser.testing.Reply;
import dev.hawser.testing.Script;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.util.Timeout;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every way of ending a call, at every stage at which a call can block. */
class StoppingTest extends ClientTest {

    enum Stage {
        LEASE,
        LOOKUP,
        CONNECT,
        TUNNEL,
        HANDSHAKE,
        WRITE,
        TLS_WRITE,
        HEAD,
        BODY,
        TLS_BODY
    }

    enum Way {
        ABORT,
        INTERRUPT,
        CALL_TIMEOUT,
        CLOSE_CLIENT,
        OWN_TIMEOUT
    }

    private static final Duration HOUR = Duration.ofHours(1);

    private final FakeClock clock = new FakeClock();
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch testOver = new CountDownLatch(1);
    private final AtomicInteger attempts = new AtomicInteger();

    static Stream<Arguments> cases() {
        return Stream.of(Stage.values())
                .flatMap(stage -> Stream.of(Way.values()).map(way -> Arguments.of(stage, way)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void endsTheCallResendsNothingAndReturnsTheLease(Stage stage, Way way) throws Exception {
        leaks.closing(testOver::countDown);
        var config = RequestConfig.custom()
                .setConnectTimeout(HOUR)
                .setSocketTimeout(HOUR)
                .setConnectionRequestTimeout(HOUR)
                .setCallTimeout(way == Way.CALL_TIMEOUT ? Duration.ofSeconds(20) : Duration.ZERO);
        if (stage == Stage.LEASE && way == Way.OWN_TIMEOUT) {
            config.setConnectionRequestTimeout(100);
        }
        HttpUriRequestBase request = requestThatBlocksAt(stage, config);
        var client = pooled(
                configured(config)
                        .setClock(clock::nanoTime)
                        .addRequestInterceptorFirst((sent, entity, context) -> attempts.incrementAndGet()),
                PoolingHttpClientConnectionManager.custom()
                        .setClock(clock::nanoTime)
                        .setDnsResolver(this::resolve)
                        .setSocketFactory("http", new ConnectionSocketFactory() {
                            @Override
                            public SocketChannel createChannel(HttpContext context) throws IOException {
                                if (stage == Stage.CONNECT) {
                                    reached.countDown();
                                }
                                return SocketChannel.open();
                            }
                        })
                        .setSocketFactory("https", new SSLConnectionSocketFactory(TestCertificates.clientContext())));
        if (stage == Stage.LEASE) {
            pool.setMaxPerRoute(
                    new HttpRoute(new HttpHost(
                            request.getAuthority().getHostName(),
                            request.getAuthority().getPort())),
                    0);
        }

        var stillInterrupted = new AtomicBoolean();
        var call = Background.run(() -> {
            try {
                return client.execute(request, response -> {
                    InputStream body = response.getEntity().getContent();
                    body.readNBytes(4);
                    reached.countDown();
                    return body.readAllBytes();
                });
            } finally {
                stillInterrupted.set(Thread.currentThread().isInterrupted());
            }
        });
        Await.until(
                "the call to block",
                () -> call.task().isDone()
                        || (stage == Stage.LEASE ? pool.getTotalStats().getPending() > 0 : reached.getCount() == 0));
        if (stage == Stage.WRITE || stage == Stage.TLS_WRITE) {
            // The server has the head long before the sockets' buffers are full.
            call.awaitInside("awaitRoom");
        }
        switch (way) {
            case ABORT -> request.abort();
            case INTERRUPT -> call.thread().interrupt();
            case CALL_TIMEOUT -> clock.advance(Duration.ofSeconds(20));
            case CLOSE_CLIENT -> client.close();
            // The operation that blocks may not have set its alarm yet, so time keeps passing.
            case OWN_TIMEOUT ->
                Await.until("the timeout", () -> {
                    clock.advance(HOUR);
                    return call.task().isDone();
                });
        }

        assertThat(call.failure()).isExactlyInstanceOf(expected(stage, way));
        assertThat(stillInterrupted.get()).isEqualTo(way == Way.INTERRUPT);
        assertThat(attempts).hasValue(1);
        assertThat(pool.getTotalStats().getLeased()).isZero();
        assertThat(pool.getTotalStats().getAvailable()).isZero();
    }

    private static Class<?> expected(Stage stage, Way way) {
        return switch (way) {
            case ABORT, INTERRUPT, CLOSE_CLIENT -> RequestAbortedException.class;
            case CALL_TIMEOUT -> CallTimeoutException.class;
            case OWN_TIMEOUT ->
                switch (stage) {
                    case LEASE -> ConnectionPoolTimeoutException.class;
                    case LOOKUP, CONNECT, TUNNEL, HANDSHAKE -> ConnectTimeoutException.class;
                    default -> SocketTimeoutException.class;
                };
        };
    }

    private HttpUriRequestBase requestThatBlocksAt(Stage stage, RequestConfig.Builder config) {
        Script stallsAfterHead = peer -> {
            peer.readHead();
            reached.countDown();
            peer.stall();
        };
        Script stallsInBody = peer -> {
            peer.readRequest();
            peer.write("HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nhalf");
            peer.stall();
        };
        return switch (stage) {
            case LEASE, HEAD -> new HttpGet(scripted(stallsAfterHead).url("/"));
            case LOOKUP -> new HttpGet("http://stuck.test/");
            case CONNECT -> new HttpGet(leaks.closing(DeadPort.hanging()).url("/"));
            case TUNNEL -> {
                config.setProxy(scripted(stallsAfterHead).host());
                yield new HttpGet("https://origin.test/");
            }
            case HANDSHAKE ->
                new HttpGet(scripted(peer -> {
                            peer.input().read();
                            reached.countDown();
                            peer.stall();
                        })
                        .url("/")
                        .replace("http:", "https:"));
            case WRITE -> endlessPut(scripted(stallsAfterHead));
            case TLS_WRITE ->
                endlessPut(leaks.closing(ScriptedServer.builder().tls().sequence(stallsAfterHead)));
            case BODY -> new HttpGet(scripted(stallsInBody).url("/"));
            case TLS_BODY ->
                new HttpGet(leaks.closing(ScriptedServer.builder().tls().sequence(stallsInBody))
                        .url("/"));
        };
    }

    private static HttpPut endlessPut(ScriptedServer server) {
        var put = new HttpPut(server.url("/"));
        put.setEntity(new EntityTemplate(-1, null, null, out -> {
            byte[] block = new byte[1 << 16];
            for (int i = 0; i < 1 << 16; i++) {
                out.write(block);
            }
        }));
        return put;
    }

    private InetAddress[] resolve(String host) throws UnknownHostException {
        if (host.equals("stuck.test")) {
            reached.countDown();
            Await.until("the end of the test", testOver);
        }
        return new InetAddress[] {InetAddress.getByName("127.0.0.1")};
    }

    @Test
    void anAbortedRequestFailsUnsentUntilItIsReset() throws Exception {
        var server = serving(request -> Reply.ok("sent"));
        var client = pooled();
        var request = new HttpGet(server.url("/"));

        request.abort();
        assertThatThrownBy(() -> text(client, request)).isInstanceOf(RequestAbortedException.class);
        assertThat(server.connectionCount()).isZero();

        request.reset();
        assertThat(text(client, request)).isEqualTo("sent");
    }

    @Test
    void anAbortEndsEveryCallOfASharedRequestButNoFinishedOne() throws Exception {
        var server = leaks.closing(ScriptedServer.start(peer -> {
            peer.readRequest();
            peer.stall();
        }));
        var client = client();
        var request = new HttpGet(server.url("/"));
        var calls = Stream.generate(() -> Background.run(() -> text(client, request)))
                .limit(3)
                .toList();
        Await.until("three requests", () -> server.requestCount() == 3);

        request.abort();

        assertThat(calls).allSatisfy(call -> assertThat(call.failure()).isInstanceOf(RequestAbortedException.class));

        var healthy = serving(seen -> Reply.ok("x"));
        var finished = new HttpGet(healthy.url("/"));
        text(client, finished);
        finished.abort();
        get(client, healthy.url("/"));
        assertThat(healthy.connectionCount()).isEqualTo(1);
    }

    @Test
    void theCallTimeoutSpansRedirectsAndFreesAResponseThatNobodyReads() throws Exception {
        var server = serving(request -> {
            clock.advance(Duration.ofSeconds(4));
            return request.target().equals("/") ? Reply.redirect(302, "/body") : Reply.ok("unread");
        });
        var client = pooled(configured(RequestConfig.custom().setCallTimeout(Duration.ofSeconds(10)))
                .setClock(clock::nanoTime));

        try (var response = client.execute(new HttpGet(server.url("/")))) {
            clock.advance(Duration.ofSeconds(2));
            Await.until("the lease to be back", () -> pool.getTotalStats().getLeased() == 0);
            assertThatThrownBy(() -> response.getEntity().getContent().read())
                    .isInstanceOf(CallTimeoutException.class)
                    .hasMessageContaining("10 s");
        }
    }

    @Test
    void closingAResponseFromAnotherThreadEndsARead() throws Exception {
        var server = scripted(peer -> {
            peer.readRequest();
            peer.write("HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\n");
            peer.awaitClientClose();
        });
        var response = pooled().execute(new HttpGet(server.url("/")));
        var reader = Background.run(() -> response.getEntity().getContent().read());
        reader.awaitInside("readLeased");

        response.close();

        assertThat(reader.failure()).isInstanceOf(IOException.class);
        assertThat(pool.getTotalStats().getAvailable()).isZero();
    }

    @Test
    void aHandshakeIsUnderTheConnectTimeoutOrElseTheSocketTimeout() {
        String url = leaks.closing(ScriptedServer.start(Peer::stall)).url("/").replace("http:", "https:");
        var config = RequestConfig.custom().setSocketTimeout(10);

        assertThatThrownBy(() -> get(client(configured(config.setConnectTimeout(200))), url))
                .isInstanceOf(ConnectTimeoutException.class);
        assertThatThrownBy(() -> get(client(configured(config.setConnectTimeout(0))), url))
                .isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aSocketConfigsTimeoutAppliesUnlessTheCallHasItsOwn() {
        var server = leaks.closing(ScriptedServer.start(Peer::stall));
        var client = client(HttpClients.custom()
                .setDefaultSocketConfig(SocketConfig.custom()
                        .setSoTimeout(Timeout.ofMilliseconds(30))
                        .build()));
        var own = RequestBuilder.get(server.url("/"))
                .setConfig(RequestConfig.custom().setSocketTimeout(40).build())
                .build();

        assertThatThrownBy(() -> get(client, server.url("/")))
                .isInstanceOf(SocketTimeoutException.class)
                .hasMessageContaining("30 ms");
        assertThatThrownBy(() -> text(client, own))
                .isInstanceOf(SocketTimeoutException.class)
                .hasMessageContaining("40 ms");
    }
}
