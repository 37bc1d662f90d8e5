package dev.hawser.classic.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.BasicAuthCache;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.protocol.auth.BasicScheme;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.util.Base64;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.core5.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Credentials stay with the origin, the context and the client that they were given for. */
class CredentialConfinementTest extends AuthTestBase {

    private ScriptedServer redirectingTo(ScriptedServer other) {
        return serving(request -> request.header("Authorization") == null
                ? Reply.of(401, "", BASIC)
                : Reply.redirect(302, other.url("/")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void wildcardCredentialsDoNotFollowARedirectEvenToACachedOrigin(boolean lambda) throws IOException {
        ScriptedServer other = serving(admitting(AS_ALICE));
        ScriptedServer first = redirectingTo(other);
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client(builder -> builder.enablePreemptiveAuth()
                .setDefaultCredentialsProvider(lambda ? (scope, ignored) -> ALICE : credentials));
        context.setAuthCache(new BasicAuthCache());
        context.getAuthCache().put(other.host(), new BasicScheme());

        assertThat(get(client, first.url("/"))).isEqualTo(401);
        assertThat(authorizations(first)).containsExactly(AS_ALICE);
        assertThat(authorizations(other)).containsExactly(NONE);

        assertThat(get(client, other.url("/"))).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theOtherOriginGetsItsOwnCredentials(boolean lambda) throws IOException {
        ScriptedServer other = serving(admitting(AS_BOB));
        ScriptedServer first = redirectingTo(other);
        credentials.setCredentials(new AuthScope(first.host()), ALICE);
        credentials.setCredentials(new AuthScope(other.host()), BOB);
        HttpClient client = client(builder -> builder.setDefaultCredentialsProvider(
                lambda ? (scope, ignored) -> credentials.getCredentials(scope, context) : credentials));

        assertThat(get(client, first.url("/"))).isEqualTo(200);
        assertThat(authorizations(other)).containsExactly(NONE, AS_BOB);
    }

    @Test
    void aRedirectOutOfTlsDoesNotExposeAHostsCredentials() throws IOException {
        ScriptedServer plain = serving(admitting(AS_ALICE));
        ScriptedServer secure =
                leaks.closing(ScriptedServer.builder().tls().serving(request -> Reply.redirect(302, plain.url("/"))));
        credentials.setCredentials(new AuthScope("127.0.0.1", -1), ALICE);

        assertThat(get(client(builder -> builder.enablePreemptiveAuth()), secure.url("/")))
                .isEqualTo(401);
        assertThat(authorizations(secure)).containsExactly(AS_ALICE);
        assertThat(authorizations(plain)).containsExactly(NONE);
    }

    @Test
    void norDoesOneThatLeavesTlsOnAHostFurtherAlong() throws IOException {
        ScriptedServer plain = serving(admitting(AS_ALICE));
        ScriptedServer secure =
                leaks.closing(ScriptedServer.builder().tls().serving(request -> Reply.redirect(302, plain.url("/"))));
        ScriptedServer first = serving(request -> Reply.redirect(302, secure.url("/")));
        credentials.setCredentials(new AuthScope("127.0.0.1", -1), ALICE);

        assertThat(get(
                        client(builder -> builder.enablePreemptiveAuth()),
                        first.host("far.test").toURI()))
                .isEqualTo(401);

        assertThat(authorizations(secure)).containsExactly(AS_ALICE);
        assertThat(authorizations(plain)).containsExactly(NONE);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCallersOriginHasItsCredentialsAgainAfterADetour(boolean inUrl) throws IOException {
        var detour = new AtomicReference<String>();
        ScriptedServer home = serving(request -> request.target().equals("/")
                ? Reply.redirect(302, detour.get())
                : admitting(AS_ALICE).handle(request));
        ScriptedServer other = serving(request -> Reply.redirect(302, home.url("/back")));
        detour.set(other.url("/"));
        credentials.setCredentials(AuthScope.ANY, inUrl ? null : ALICE);
        String url = inUrl ? home.url("/").replace("//", "//alice:wonder@") : home.url("/");

        assertThat(get(client(builder -> builder.enablePreemptiveAuth()), url)).isEqualTo(200);

        assertThat(authorizations(home)).containsExactly(AS_ALICE, AS_ALICE);
        assertThat(authorizations(other)).containsExactly(NONE);
    }

    @Test
    void userInfoServesItsOriginAndItsCallAlone() throws IOException {
        String encoded = "Basic " + Base64.getEncoder().encodeToString("a:b@c+d:é".getBytes(UTF_8));
        ScriptedServer other = serving(admitting(encoded));
        ScriptedServer first = serving(request -> !encoded.equals(request.header("Authorization"))
                ? Reply.of(401, "", BASIC)
                : Reply.redirect(302, request.target().equals("/") ? "/next" : other.url("/")));
        HttpClient client = client();

        assertThat(get(client, first.url("/").replace("//", "//a:b%40c+d:%C3%A9@")))
                .isEqualTo(401);
        assertThat(get(client, first.url("/"))).isEqualTo(401);

        assertThat(authorizations(first)).containsExactly(NONE, encoded, encoded, NONE);
        assertThat(authorizations(other)).containsExactly(NONE);
    }

    @Test
    void aContextAndItsClientShareNoCredentials() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE, AS_BOB));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        context.setCredentialsProvider(BasicCredentialsProvider.of(AuthScope.ANY, BOB));
        HttpClient client = client();
        for (int round = 0; round < 2; round++) {
            get(client, server.url("/"));
            client.execute(new HttpGet(server.url("/")), HttpResponse::getCode);
        }
        assertThat(authorizations(server)).containsExactly(NONE, AS_BOB, NONE, AS_ALICE, AS_BOB, AS_ALICE);

        context.setCredentialsProvider(new BasicCredentialsProvider());
        assertThat(get(client, server.url("/"))).isEqualTo(401);
    }

    @Test
    void whatAClientLendsDoesNotGoOnToAnother() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, ALICE);

        assertThat(get(client(), server.url("/"))).isEqualTo(200);
        assertThat(context.getCredentialsProvider()).isSameAs(credentials);

        assertThat(get(leaks.closing(HttpClients.custom().build()), server.url("/")))
                .isEqualTo(401);
        assertThat(context.getCredentialsProvider()).isNull();
        assertThat(context.getTargetAuthState()).isNull();
    }
}
