package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.servers.InstalledServer;
import dev.hawser.testing.servers.Microsocks;
import dev.hawser.testing.servers.Nginx;
import dev.hawser.testing.servers.Squid;
import dev.hawser.testing.servers.Tinyproxy;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls to nginx through each proxy. The client cannot resolve the origin's name, so the proxy must. */
@ParameterizedClass
@EnumSource
class ProxyTest {
    enum Kind {
        SQUID,
        SQUID_BASIC,
        SQUID_DIGEST,
        TINYPROXY,
        TINYPROXY_BASIC,
        SOCKS,
        SOCKS_PASSWORD
    }

    private static final byte[] PAGE = Calls.content(300_000);
    private static Nginx nginx;
    private static InstalledServer proxy;

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final Kind kind;
    private CloseableHttpClient client;

    ProxyTest(Kind kind) {
        this.kind = kind;
    }

    @BeforeParameterizedClassInvocation
    static void start(Kind kind) {
        nginx = Nginx.start("location = /secrets { return 200 \"[$http_proxy_authorization$http_authorization]\"; }")
                .publish("/page", PAGE);
        proxy = switch (kind) {
            case SQUID -> Squid.start();
            case SQUID_BASIC -> Squid.withPassword(Calls.USER, Calls.PASSWORD);
            case SQUID_DIGEST -> Squid.withDigestPassword(Calls.USER, Calls.PASSWORD);
            case TINYPROXY -> Tinyproxy.start();
            case TINYPROXY_BASIC -> Tinyproxy.withPassword(Calls.USER, Calls.PASSWORD);
            case SOCKS -> Microsocks.start();
            case SOCKS_PASSWORD -> Microsocks.withPassword(Calls.USER, Calls.PASSWORD);
        };
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        Stream.of(nginx, proxy).filter(Objects::nonNull).forEach(Endpoint::close);
    }

    @BeforeEach
    void connect() {
        client = leaks.closing(Calls.client()
                .setProxy(proxy.host())
                .setDefaultCredentialsProvider(Calls.passwordFor(proxy, Calls.PASSWORD))
                .build());
    }

    @ParameterizedTest(name = "tls={0}")
    @ValueSource(booleans = {false, true})
    void downloadsAndKeepsThePasswordFromTheOrigin(boolean tls) throws IOException {
        assertThat(Calls.text(client, url(tls, "/secrets"))).isEqualTo("[]");
        assertThat(Calls.bytes(client, url(tls, "/page"))).isEqualTo(PAGE);
        assertThat(Calls.bytes(client, url(tls, "/gzip/page"))).isEqualTo(PAGE);
        assertThat(Calls.text(client, url(tls, "/secrets"))).isEqualTo("[]");
    }

    @ParameterizedTest(name = "tls={0}")
    @ValueSource(booleans = {false, true})
    void uploadsAsItsFirstCall(boolean tls) throws IOException {
        String path = "/upload/" + tls;

        assertThat(Calls.status(client, Calls.put(url(tls, path), PAGE, false))).isEqualTo(201);
        assertThat(nginx.uploaded(path)).hasBinaryContent(PAGE);
    }

    @Test
    void reusesItsTunnel() throws IOException {
        assertThat(Calls.text(client, url(true, "/connection")))
                .isEqualTo(Calls.text(client, url(true, "/connection")));
    }

    @Test
    void aTunnelToAClosedPortIsRefused() {
        DeadPort dead = leaks.closing(DeadPort.refusing());
        int expected = switch (kind) {
            case SQUID, SQUID_BASIC, SQUID_DIGEST -> 503;
            case TINYPROXY, TINYPROXY_BASIC -> 500;
            case SOCKS, SOCKS_PASSWORD -> 5;
        };

        assertThatThrownBy(() -> Calls.text(client, "https://127.0.0.1:" + dead.port()))
                .isInstanceOfSatisfying(TunnelRefusedException.class, e -> {
                    assertThat(e.getStatusCode()).isEqualTo(expected);
                    assertThat(e.getProxy()).isEqualTo(proxy.host());
                });
    }

    private static String url(boolean tls, String path) {
        return (tls ? nginx.tls() : nginx).host("localhost") + path;
    }
}
