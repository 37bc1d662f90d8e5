package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.api.methods.RequestBuilder;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.ScriptedSocksProxy;
import dev.hawser.testing.TestCertificates;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyTest extends ClientTest {

    private ScriptedServer origin(boolean tls) {
        var settings =
                tls ? ScriptedServer.builder().tls(TestCertificates.server("origin.test")) : ScriptedServer.builder();
        return leaks.closing(settings.serving(request -> Reply.ok(request.target() + request.bodyText())));
    }

    private static String url(ScriptedServer origin) {
        return origin.scheme() + "://origin.test:" + origin.port() + "/x";
    }

    /** The resolver fails on the origin's name, which only the last proxy may look up. */
    private CloseableHttpClient through(List<HttpHost> chain) {
        return client(HttpClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setProxy(chain.get(0), chain.stream().skip(1).toArray(HttpHost[]::new))
                .setDnsResolver(
                        host -> (host.equals("origin.test") ? resolvingTo() : resolvingTo("127.0.0.1")).resolve(host)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http",
                "https",
                "socks5",
                "http http",
                "https https",
                "socks5 https",
                "http socks5",
                "http socks5 http"
            })
    void reachesPlainAndSecureOriginsThroughAnyChainAndReusesIt(String schemes) throws Exception {
        for (boolean tls : new boolean[] {false, true}) {
            var origin = origin(tls);
            var chain = new ArrayList<HttpHost>();
            var listeners = new ArrayList<ScriptedServer>();
            for (String scheme : schemes.split(" ")) {
                if (scheme.equals("socks5")) {
                    var socks = leaks.closing(ScriptedSocksProxy.start());
                    chain.add(socks.host());
                    listeners.add(socks.server());
                } else {
                    var proxy = leaks.closing(
                            (scheme.equals("https") ? ScriptedProxy.builder().tls() : ScriptedProxy.builder()).start());
                    chain.add(proxy.host());
                    listeners.add(proxy.server());
                }
            }
            var client = through(chain);
            String large = "x".repeat(100_000);

            assertThat(get(client, url(origin))).isEqualTo("/x");
            assertThat(text(client, post(url(origin), large))).isEqualTo("/x" + large);

            assertThat(listeners).extracting(ScriptedServer::connectionCount).containsOnly(1);
        }
    }

    @Test
    void aProxySeesAnAbsoluteUrlOrOnlyAConnect() throws Exception {
        var proxy = leaks.closing(ScriptedProxy.start());
        var plain = origin(false);
        var secure = origin(true);
        var client = through(List.of(proxy.host()));

        get(client, url(plain).replace("//", "//user:secret@") + "#fragment");
        text(
                client,
                RequestBuilder.get(url(secure))
                        .addHeader("Authorization", "secret")
                        .build());

        assertThat(proxy.requests())
                .extracting(RecordedRequest::requestLine)
                .containsExactly(
                        "GET " + url(plain) + " HTTP/1.1", "CONNECT origin.test:" + secure.port() + " HTTP/1.1");
        assertThat(proxy.requests())
                .flatExtracting(RecordedRequest::headerLines)
                .noneMatch(line -> line.contains("secret"));
    }

    @ParameterizedTest
    @ValueSource(ints = {302, 403, 407, 503})
    void aRefusedTunnelIsNeverTheOriginsReply(int status) {
        var proxy = leaks.closing(ScriptedProxy.builder()
                .refusing(status, "no", "Location: http://origin.test/")
                .start());

        assertThatThrownBy(() -> get(through(List.of(proxy.host())), "https://origin.test/"))
                .isInstanceOfSatisfying(
                        TunnelRefusedException.class,
                        refused -> assertThat(refused.getStatusCode()).isEqualTo(status));
        assertThat(proxy.requests()).hasSize(1);
    }

    @Test
    void aSocksRefusalNamesItsReason() {
        var socks = leaks.closing(ScriptedSocksProxy.refusing(2));

        assertThatThrownBy(() -> get(through(List.of(socks.host())), "http://origin.test/"))
                .isInstanceOf(TunnelRefusedException.class)
                .hasMessageContaining("not allowed");
    }

    @Test
    void bytesThatAProxySendsAheadOfTheHandshakeAreRefused() {
        var proxy = serving(
                request -> Reply.raw("HTTP/1.1 200 OK\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nforged"));

        assertThatThrownBy(() -> get(through(List.of(proxy.host())), "https://origin.test/"))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining("before the tunnel");
    }

    @Test
    void systemPropertiesCountOnlyWhenAskedFor() throws Exception {
        var proxy = leaks.closing(ScriptedProxy.start());
        var origin = origin(false);
        var properties = Map.of(
                "http.proxyHost",
                "127.0.0.1",
                "http.proxyPort",
                "" + proxy.port(),
                "http.agent",
                "system",
                "http.keepAlive",
                "false");
        properties.forEach(System::setProperty);
        leaks.closing(() -> properties.keySet().forEach(System::clearProperty));

        get(client(HttpClients.custom().setDnsResolver(resolvingTo("127.0.0.1"))), url(origin));
        get(client(HttpClients.custom().setDnsResolver(resolvingTo("127.0.0.1")).useSystemProperties()), url(origin));

        assertThat(proxy.requests())
                .singleElement()
                .satisfies(request ->
                        assertThat(request.headerLines()).contains("User-Agent: system", "Connection: close"));
    }
}
