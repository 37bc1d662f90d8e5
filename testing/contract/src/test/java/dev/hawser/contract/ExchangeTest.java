package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.conn.AddressFilter;
import dev.hawser.api.conn.AddressRefusedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;

class ExchangeTest extends Contract {

    @Test
    void callsShareOneConnectionAndCarryTheStandardHeaders() throws IOException {
        ScriptedServer server = serving(request -> Reply.ok(request.target()));
        Client client = client(
                builder -> builder.setUserAgent("probe").setDefaultHeaders(List.of(new BasicHeader("X-Team", "a"))));

        assertThat(client.get(server.url("/a b?q=é#part")).text()).isEqualTo("/a%20b?q=%C3%A9");
        assertThat(client.get(server.url("/2")).text()).isEqualTo("/2");

        assertThat(server.connectionCount()).isOne();
        assertThat(server.awaitRequest().headerLines())
                .contains(
                        "User-Agent: probe",
                        "X-Team: a",
                        "Host: " + server.host().toHostString());
    }

    @Test
    void aUrlWithoutAPortGoesWhereThePortResolverSays() throws IOException {
        ScriptedServer server = serving(request -> Reply.ok("here"));
        Client client = client(builder -> builder.setSchemePortResolver(host -> server.port()));

        assertThat(client.get("http://127.0.0.1/").text()).isEqualTo("here");
    }

    @Test
    void largeBodiesTravelBothWaysOverTls() throws IOException {
        ScriptedServer server =
                leaks.closing(ScriptedServer.builder().tls().serving(request -> Reply.of(200, request.body())));
        String body = "0123456789".repeat(100_000);
        Client client = client();

        assertThat(client.post(server.url("/"), new StringEntity(body)).text()).isEqualTo(body);
        assertThat(client.post(server.url("/"), stream(body, -1)).text()).isEqualTo(body);
        assertThat(server.connectionCount()).isOne();
    }

    @Test
    void aWrongNameOrUnknownAuthorityIsRefused() {
        ScriptedServer misnamed = leaks.closing(ScriptedServer.builder()
                .tls(TestCertificates.server("other.test"))
                .serving(request -> Reply.ok("")));
        ScriptedServer untrusted = leaks.closing(
                ScriptedServer.builder().tls(TestCertificates.untrusted()).serving(request -> Reply.ok("")));
        Client client = client();

        assertThatThrownBy(() -> client.get(misnamed.host("api.test").toURI()))
                .isInstanceOf(SSLPeerUnverifiedException.class);
        assertThatThrownBy(() -> client.get(untrusted.url("/"))).isInstanceOf(SSLHandshakeException.class);
        misnamed.awaitScripts();
        untrusted.awaitScripts();
        assertThat(misnamed.serverNames()).containsExactly("api.test");
        assertThat(misnamed.requestCount() + untrusted.requestCount()).isZero();
    }

    @Test
    void anAddressThatRefusesGivesWayToTheNext() throws IOException {
        ScriptedServer server = serving(request -> Reply.ok("up"));
        InetAddress dead = InetAddress.getByName("127.0.0.2");
        leaks.closing(DeadPort.refusing(dead, server.port()));
        Client client = client(builder -> builder.setDnsResolver(
                host -> new InetAddress[] {dead, server.address().getAddress()}));

        assertThat(client.get(server.host("two.test").toURI()).text()).isEqualTo("up");
    }

    @Test
    void connectFailuresHaveTheirOwnTypes() {
        DeadPort port = leaks.closing(DeadPort.refusing());
        Client unresolving = client(builder -> builder.setDnsResolver(host -> {
            throw new UnknownHostException(host);
        }));
        Client filtering = client(builder -> builder.setAddressFilter(AddressFilter.publicAddressesOnly()));

        assertThatThrownBy(() -> client().get(port.url("/"))).isInstanceOf(ConnectException.class);
        assertThatThrownBy(() -> unresolving.get("http://nowhere.test/")).isInstanceOf(UnknownHostException.class);
        assertThatThrownBy(() -> filtering.get(port.url("/"))).isInstanceOf(AddressRefusedException.class);
    }

    @Test
    void thePoolsLimitHoldsAndEachCallerGetsItsOwnReply() {
        ScriptedServer server = serving(request -> Reply.ok(request.target()));
        Client client = client(builder -> builder.setMaxConnPerRoute(3));

        List<CompletableFuture<Throwable>> callers = IntStream.range(0, 12)
                .mapToObj(caller -> CompletableFuture.supplyAsync(
                        () -> catchThrowable(() -> {
                            for (int i = 0; i < 10; i++) {
                                String path = "/" + caller + "/" + i;
                                assertThat(client.get(server.url(path)).text()).isEqualTo(path);
                            }
                        }),
                        task -> new Thread(task).start()))
                .toList();

        assertThat(callers).allSatisfy(caller -> assertThat(caller.join()).isNull());
        assertThat(server.connectionCount()).isBetween(1, 3);
    }

    @Test
    void aConnectionGoesOnlyToItsOwnUser() throws IOException {
        ScriptedServer server = serving(request -> Reply.ok("" + request.connection()));
        Client client = client();
        var connections = new ArrayList<String>();
        for (String user : List.of("a", "b", "a")) {
            HttpClientContext context = HttpClientContext.create();
            context.setUserToken(user);
            connections.add(client.call(new HttpGet(server.url("/")), context).text());
        }

        assertThat(connections).containsExactly("0", "1", "0");
    }
}
