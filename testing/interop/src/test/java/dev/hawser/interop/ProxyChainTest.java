package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.routing.DefaultProxyRoutePlanner;
import dev.hawser.testing.Await;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.servers.InstalledServer;
import dev.hawser.testing.servers.Microsocks;
import dev.hawser.testing.servers.Nginx;
import dev.hawser.testing.servers.Squid;
import dev.hawser.testing.servers.Tinyproxy;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTPS through two proxies, and the ways in which a proxy says no. */
class ProxyChainTest {
    private static Nginx nginx;
    private static Map<String, InstalledServer> proxies;

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @BeforeAll
    static void start() {
        nginx = Nginx.start("location = /secrets { return 200 \"[$http_proxy_authorization]\"; }");
        proxies = Map.of(
                "tinyproxy", Tinyproxy.start(),
                "socks", Microsocks.start(),
                "locked squid", Squid.withPassword(Calls.USER, Calls.PASSWORD),
                "locked tinyproxy", Tinyproxy.withPassword(Calls.USER, Calls.PASSWORD),
                "locked socks", Microsocks.withPassword(Calls.USER, Calls.PASSWORD));
    }

    @AfterAll
    static void stop() {
        nginx.close();
        proxies.values().forEach(Endpoint::close);
    }

    @ParameterizedTest(name = "{0}, then {1}")
    @CsvSource({
        "tinyproxy, locked squid",
        "locked squid, tinyproxy",
        "locked squid, locked tinyproxy",
        "locked tinyproxy, locked squid",
        "socks, locked squid",
        "locked squid, locked socks"
    })
    void tunnelsThroughBoth(String first, String second) throws IOException {
        CloseableHttpClient client = through(Calls.PASSWORD, first, second);
        String origin = nginx.tls().host("localhost").toURI();

        String connection = Calls.text(client, origin + "/connection");

        assertThat(Calls.text(client, origin + "/secrets")).isEqualTo("[]");
        assertThat(Calls.text(client, origin + "/connection")).isEqualTo(connection);
        client.close();
        String secondHop = "127.0.0.1:" + proxies.get(second).port();
        Await.until(
                "the first proxy logs its tunnel",
                () -> proxies.get(first).log().contains(secondHop));
    }

    @Test
    void onlyTheLastProxyResolvesTheOrigin() throws IOException {
        CloseableHttpClient client = through(Calls.PASSWORD, "tinyproxy", "locked squid");

        assertThat(Calls.text(client, nginx.host(Squid.ORIGIN) + "/ok")).isEqualTo("ok");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({"locked squid, 407", "locked tinyproxy, 401", "locked socks, 2"})
    void aWrongPasswordNamesTheProxyThatRefused(String second, int status) {
        CloseableHttpClient client = through("wrong", "tinyproxy", second);

        assertThatThrownBy(() -> Calls.text(client, nginx.tls().url("/ok")))
                .isInstanceOfSatisfying(TunnelRefusedException.class, e -> {
                    assertThat(e.getProxy()).isEqualTo(proxies.get(second).host());
                    assertThat(e.getStatusCode()).isEqualTo(status);
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"locked squid", "locked tinyproxy"})
    void aForbiddenTunnelIsNotTheOriginsReply(String proxy) {
        CloseableHttpClient client = through(Calls.PASSWORD, proxy);

        assertThatThrownBy(() -> Calls.text(client, nginx.tls().host("forbidden.test") + "/ok"))
                .isInstanceOfSatisfying(
                        TunnelRefusedException.class,
                        e -> assertThat(e.getStatusCode()).isEqualTo(403));
    }

    @Test
    void aPlainCallWithAWrongPasswordGetsThe407() throws IOException {
        assertThat(Calls.status(through("wrong", "locked squid"), new HttpGet(nginx.url("/ok"))))
                .isEqualTo(407);
    }

    private CloseableHttpClient through(String password, String... names) {
        List<HttpHost> chain =
                Stream.of(names).map(name -> proxies.get(name).host()).toList();
        var credentials = new BasicCredentialsProvider();
        for (HttpHost proxy : chain) {
            credentials.setCredentials(new AuthScope(proxy), new UsernamePasswordCredentials(Calls.USER, password));
        }
        return leaks.closing(Calls.client()
                .setRoutePlanner(new DefaultProxyRoutePlanner(chain))
                .setDefaultCredentialsProvider(credentials)
                .build());
    }
}
