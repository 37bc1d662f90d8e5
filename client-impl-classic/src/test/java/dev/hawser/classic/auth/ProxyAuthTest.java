package dev.hawser.classic.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.HttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.AuthState;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.RouteInfo;
import dev.hawser.testing.Handler;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.ScriptedSocksProxy;
import java.io.IOException;
import java.util.List;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyAuthTest extends AuthTestBase {

    private static final String HEADER = "Proxy-Authorization";

    private ScriptedServer origin(boolean tls, Handler handler) {
        return tls ? leaks.closing(ScriptedServer.builder().tls().serving(handler)) : serving(handler);
    }

    private ScriptedProxy proxyFor(String user, String password) {
        return leaks.closing(ScriptedProxy.builder().password(user, password).start());
    }

    private HttpClient through(HttpHost... proxies) {
        return client(builder -> builder.setRoutePlanner((target, request, ignored) -> {
            boolean tls = target.getSchemeName().equals("https");
            return new HttpRoute(
                    target,
                    null,
                    proxies,
                    tls,
                    tls ? RouteInfo.TunnelType.TUNNELLED : null,
                    tls ? RouteInfo.LayerType.LAYERED : null);
        }));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void proxyAndOriginEachGetTheirOwn(boolean tls) throws IOException {
        ScriptedServer origin = origin(tls, admitting(AS_ALICE));
        ScriptedProxy proxy = proxyFor("bob", "builder");
        credentials.setCredentials(new AuthScope(origin.host()), ALICE);
        credentials.setCredentials(new AuthScope(proxy.host()), BOB);

        assertThat(get(through(proxy.host()), origin.url("/"))).isEqualTo(200);

        assertThat(context.getProxyAuthState().getStatus()).isEqualTo(AuthState.Status.SUCCESS);
        assertThat(authorizations(origin)).containsExactly(NONE, AS_ALICE);
        assertThat(values(proxy.requests(), HEADER))
                .isEqualTo(tls ? List.of(NONE, AS_BOB) : List.of(NONE, AS_BOB, AS_BOB));
        if (tls) {
            assertThat(values(origin.requests(), HEADER)).containsOnly(NONE);
            assertThat(values(proxy.requests(), "Authorization")).containsOnly(NONE);
        }
    }

    @Test
    void aWrongPasswordIsTriedOnce() throws IOException {
        ScriptedProxy proxy = proxyFor("bob", "builder");
        credentials.setCredentials(new AuthScope(proxy.host()), ALICE);
        HttpClient client = through(proxy.host());

        assertThat(get(client, origin(false, admitting()).url("/"))).isEqualTo(407);
        assertThatThrownBy(() -> get(client, origin(true, admitting()).url("/")))
                .isInstanceOf(TunnelRefusedException.class)
                .hasMessageContaining("407");
        assertThat(values(proxy.requests(), HEADER)).containsExactly(NONE, AS_ALICE, NONE, AS_ALICE);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachProxyOfAChainGetsItsOwn(boolean tls) throws IOException {
        ScriptedServer origin = origin(tls, request -> Reply.ok(""));
        ScriptedProxy first = proxyFor("alice", "wonder");
        ScriptedProxy second = proxyFor("bob", "builder");
        credentials.setCredentials(new AuthScope(first.host()), ALICE);
        credentials.setCredentials(new AuthScope(second.host()), BOB);

        assertThat(get(through(first.host(), second.host()), origin.url("/"))).isEqualTo(200);
        assertThat(values(first.requests(), HEADER)).containsExactly(NONE, AS_ALICE);
        assertThat(values(second.requests(), HEADER)).containsExactly(NONE, AS_BOB);
    }

    @Test
    void aLaterProxyThatHangsUpOnEachChallengeCannotLoopTheCall() {
        ScriptedProxy first = proxyFor("alice", "wonder");
        ScriptedProxy second = leaks.closing(ScriptedProxy.builder()
                .refusing(407, "", "Proxy-Authenticate: Digest realm=r, nonce=n, stale=true", "Connection: close")
                .start());
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = through(first.host(), second.host());

        assertThatThrownBy(() -> get(client, origin(true, admitting()).url("/")))
                .isInstanceOf(TunnelRefusedException.class);
        assertThat(second.requests()).hasSize(5);
        assertThat(second.requests().get(1).header(HEADER))
                .contains("uri=\"" + second.requests().get(1).target() + '"');
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCallersHeaderGoesToTheFirstProxyAlone(boolean tls) throws IOException {
        ScriptedServer origin = origin(tls, request -> Reply.ok(""));
        ScriptedProxy first = proxyFor("bob", "builder");
        ScriptedProxy second = leaks.closing(ScriptedProxy.start());
        var request = new HttpGet(origin.url("/"));
        request.addHeader(HEADER, AS_BOB);

        for (HttpClient client : List.of(client(), through(first.host()), through(first.host(), second.host()))) {
            assertThat(send(client, request)).isEqualTo(200);
        }
        assertThat(values(first.requests(), HEADER)).containsExactly(AS_BOB, AS_BOB);
        assertThat(values(second.requests(), HEADER)).containsExactly(NONE);
        assertThat(values(origin.requests(), HEADER)).containsExactly(NONE, NONE, NONE);
    }

    @Test
    void anOriginCannotPoseAsAProxy() throws IOException {
        ScriptedServer origin = origin(true, request -> Reply.of(407, "", "Proxy-Authenticate: Basic realm=\"proxy\""));
        ScriptedProxy proxy = proxyFor("bob", "builder");
        credentials.setCredentials(AuthScope.ANY, BOB);

        assertThat(List.of(get(client(), origin.url("/")), get(through(proxy.host()), origin.url("/"))))
                .containsOnly(407);
        assertThat(values(origin.requests(), HEADER)).containsExactly(NONE, NONE);
    }

    @Test
    void aProxyIsVolunteeredOnlyCredentialsThatNameIt() throws IOException {
        ScriptedServer origin = origin(false, admitting(AS_ALICE));
        ScriptedProxy proxy = leaks.closing(ScriptedProxy.start());
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client(builder -> builder.setProxy(proxy.host()).enablePreemptiveAuth());
        get(client, origin.url("/"));
        credentials.setCredentials(new AuthScope(proxy.host()), BOB);
        get(client, origin.url("/"));

        assertThat(values(proxy.requests(), HEADER)).containsExactly(NONE, AS_BOB);
    }

    @Test
    void socksGetsItsPasswordAndTheOriginDoesNot() throws IOException {
        ScriptedServer origin = origin(false, request -> Reply.ok(""));
        ScriptedSocksProxy socks = leaks.closing(ScriptedSocksProxy.withPassword("bob", "builder"));
        credentials.setCredentials(new AuthScope(socks.host()), BOB);
        var request = new HttpGet(origin.url("/"));
        request.addHeader(HEADER, AS_BOB);

        assertThat(send(client(builder -> builder.setProxy(socks.host()).enablePreemptiveAuth()), request))
                .isEqualTo(200);
        assertThat(origin.requests().get(0).headerLines()).noneMatch(line -> line.contains("Authorization"));
    }
}
