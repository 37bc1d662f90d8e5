package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.AddressFilter;
import dev.hawser.api.conn.AddressRefusedException;
import dev.hawser.api.conn.DnsResolver;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ConnectingTest extends ClientTest {

    private static InetAddress address(String literal) throws UnknownHostException {
        return InetAddress.getByName(literal);
    }

    @Test
    void movesOnFromAnAddressThatRefusesOrHangs() throws Exception {
        var server = serving(request -> Reply.ok("third"));
        leaks.closing(DeadPort.refusing(address("127.0.0.2"), server.port()));
        leaks.closing(DeadPort.hanging(address("127.0.0.3"), server.port()));
        var client = client(configured(RequestConfig.custom().setConnectTimeout(0))
                .setDnsResolver(resolvingTo("127.0.0.2", "127.0.0.3", "127.0.0.1")));

        assertThat(get(client, "http://multi.test:" + server.port())).isEqualTo("third");
    }

    @Test
    void aHostThatRefusesEverywhereIsNamedAndNotRetried() {
        var dead = leaks.closing(DeadPort.refusing());
        var lookups = new AtomicInteger();
        var client = client(HttpClients.custom().setDnsResolver(host -> {
            lookups.incrementAndGet();
            return resolvingTo("127.0.0.1").resolve(host);
        }));

        assertThatThrownBy(() -> get(client, "http://down.test:" + dead.port()))
                .isInstanceOf(ConnectException.class)
                .hasMessageContainingAll("down.test:" + dead.port(), "127.0.0.1", "refused");
        assertThat(lookups).hasValue(1);
    }

    @Test
    void aResolverThatFailsOrFindsNothingIsAnUnknownHost() {
        for (DnsResolver resolver : List.<DnsResolver>of(
                host -> new InetAddress[0],
                host -> {
                    throw new UnknownHostException(host);
                },
                host -> {
                    throw new AssertionError("bug");
                })) {
            assertThatThrownBy(() -> get(client(HttpClients.custom().setDnsResolver(resolver)), "http://nowhere.test/"))
                    .isInstanceOf(UnknownHostException.class)
                    .hasMessageContaining("nowhere.test");
        }
    }

    @Test
    void connectsFromTheLocalAddress() throws Exception {
        var server = leaks.closing(ScriptedServer.start(peer ->
                peer.serve(request -> Reply.ok(peer.clientAddress().getAddress().getHostAddress()))));

        assertThat(get(
                        client(configured(RequestConfig.custom().setLocalAddress(address("127.0.0.9")))),
                        server.url("/")))
                .isEqualTo("127.0.0.9");
    }

    @Test
    void theFilterSeesTheAddressOfEveryHop() throws Exception {
        var inner = leaks.closing(
                ScriptedServer.builder().bind(address("127.0.0.2"), 0).serving(request -> Reply.ok("private")));
        var outer = serving(request -> Reply.redirect(302, "http://inner.test:" + inner.port()));
        var client = client(HttpClients.custom()
                .setAddressFilter(candidate -> candidate.getHostAddress().equals("127.0.0.1"))
                .setDnsResolver(host -> (host.equals("inner.test")
                                ? resolvingTo("127.0.0.2")
                                : resolvingTo("127.0.0.2", "127.0.0.1"))
                        .resolve(host)));

        assertThatThrownBy(() -> get(client, "http://outer.test:" + outer.port()))
                .isInstanceOf(AddressRefusedException.class)
                .hasMessageContaining("inner.test");
        assertThat(outer.requestCount()).isEqualTo(1);
        assertThat(inner.connectionCount()).isZero();
    }

    @Test
    void publicOnlyRefusesLoopbackByAnyName() {
        var server = serving(request -> Reply.ok(""));
        var client = client(HttpClients.custom()
                .setAddressFilter(AddressFilter.publicAddressesOnly())
                .setDnsResolver(resolvingTo("127.0.0.1", "::ffff:127.0.0.1")));

        assertThatThrownBy(() -> get(client, "http://looks-public.test:" + server.port()))
                .isInstanceOf(AddressRefusedException.class);
        assertThat(server.connectionCount()).isZero();
    }
}
