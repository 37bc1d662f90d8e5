package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.RequestConfig;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.CredentialsProvider;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.conn.ConnectTimeoutException;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.ScriptedSocksProxy;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ProxyTest extends Contract {

    private ScriptedServer secureOrigin() {
        return leaks.closing(ScriptedServer.builder()
                .tls()
                .serving(request -> Reply.ok("secret " + request.header("Proxy-Authorization"))));
    }

    private static CredentialsProvider passwordFor(Endpoint proxy) {
        return BasicCredentialsProvider.of(new AuthScope(proxy.host()), new UsernamePasswordCredentials("u", "p"));
    }

    @Test
    void plainHttpGoesInAbsoluteForm() throws IOException {
        ScriptedServer origin = serving(request -> Reply.ok("plain"));
        ScriptedProxy proxy =
                leaks.closing(ScriptedProxy.builder().password("u", "p").start());
        Client client =
                client(builder -> builder.setProxy(proxy.host()).setDefaultCredentialsProvider(passwordFor(proxy)));

        assertThat(client.get(origin.url("/x")).text()).isEqualTo("plain");
        assertThat(proxy.requests())
                .extracting(RecordedRequest::target)
                .containsExactly(origin.url("/x"), origin.url("/x"));
    }

    @Test
    void httpsGoesThroughAChainWithTlsAndAPasswordThatTheOriginNeverSees() throws IOException {
        ScriptedServer origin = secureOrigin();
        ScriptedProxy first = leaks.closing(ScriptedProxy.start());
        ScriptedProxy second =
                leaks.closing(ScriptedProxy.builder().tls().password("u", "p").start());
        Client client = client(builder ->
                builder.setProxy(first.host(), second.host()).setDefaultCredentialsProvider(passwordFor(second)));

        assertThat(client.get(origin.url("/")).text()).isEqualTo("secret null");
        assertThat(client.get(origin.url("/")).text()).isEqualTo("secret null");
        assertThat(first.requests())
                .extracting(RecordedRequest::target)
                .containsExactly(second.host().toHostString());
        assertThat(origin.connectionCount()).isOne();
    }

    @Test
    void socksIsGivenTheNameAndThePassword() throws IOException {
        ScriptedServer plain = serving(request -> Reply.ok(request.target()));
        ScriptedSocksProxy proxy = leaks.closing(ScriptedSocksProxy.withPassword("u", "p"));
        Client client =
                client(builder -> builder.setProxy(proxy.host()).setDefaultCredentialsProvider(passwordFor(proxy)));

        assertThat(client.get(plain.host("far.test").toURI() + "/x").text()).isEqualTo("/x");
        assertThat(client.get(secureOrigin().url("/")).text()).isEqualTo("secret null");
        assertThat(proxy.destinations())
                .first()
                .isEqualTo(new ScriptedSocksProxy.Destination("far.test", plain.port(), true));
    }

    @Test
    void aRefusedTunnelIsAnExceptionWithTheProxysStatus() {
        ScriptedProxy proxy =
                leaks.closing(ScriptedProxy.builder().refusing(403, "no").start());
        Client client = client(builder -> builder.setProxy(proxy.host()));

        assertThatExceptionOfType(TunnelRefusedException.class)
                .isThrownBy(() -> client.get(secureOrigin().url("/")))
                .satisfies(refusal -> assertThat(refusal.getStatusCode()).isEqualTo(403));
    }

    @Test
    void aProxyThatClosesAfterItsChallengeIsDialledAgain() throws IOException {
        ScriptedServer proxy = sequence(
                peer -> {
                    peer.readRequest();
                    peer.respond(407, "", "Proxy-Authenticate: Basic realm=\"p\"", "Connection: close");
                },
                peer -> {
                    String given = peer.readRequest().header("Proxy-Authorization");
                    peer.write("HTTP/1.1 200 Open\r\n\r\n");
                    peer.startTls(TestCertificates.serverContext("far.test"));
                    peer.serve(request -> Reply.ok(given));
                });
        Client client =
                client(builder -> builder.setProxy(proxy.host()).setDefaultCredentialsProvider(passwordFor(proxy)));

        assertThat(client.get("https://far.test/").text()).isEqualTo("Basic dTpw");
    }

    @Test
    void theConnectTimeoutCoversTheTunnel() {
        ScriptedServer proxy = silent();
        Client client = client(RequestConfig.custom().setProxy(proxy.host()).setConnectTimeout(100));

        assertThatThrownBy(() -> client.get("https://far.test/")).isInstanceOf(ConnectTimeoutException.class);
    }
}
