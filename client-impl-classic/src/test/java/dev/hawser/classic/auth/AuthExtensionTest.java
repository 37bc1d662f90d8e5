package dev.hawser.classic.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.api.HttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthChallenge;
import dev.hawser.api.auth.AuthScheme;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.protocol.auth.AuthSchemes;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.protocol.auth.DefaultAuthenticationStrategy;
import dev.hawser.protocol.auth.DefaultUserTokenHandler;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.security.auth.x500.X500Principal;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A user's own schemes, strategies and user tokens. */
class AuthExtensionTest extends AuthTestBase {

    /** Greets, then echoes the server's token, which binds the connection to the user. */
    private record EchoScheme(String word) implements AuthScheme {
        @Override
        public String getName() {
            return "Echo";
        }

        @Override
        public String getRealm() {
            return null;
        }

        @Override
        public boolean canAnswer(Credentials credentials, HttpRequest request) {
            return true;
        }

        @Override
        public String answer(Credentials credentials, HttpRequest request, String target, HttpClientContext context) {
            return "Echo " + word;
        }

        @Override
        public AuthScheme proceed(AuthChallenge challenge, Credentials credentials, String answer) {
            return challenge.token() == null ? null : new EchoScheme(challenge.token());
        }

        @Override
        public boolean isConnectionBased() {
            return true;
        }
    }

    @Test
    void aConnectionBasedSchemeKeepsItsConnectionForItsUser() throws IOException {
        Set<Integer> bound = ConcurrentHashMap.newKeySet();
        ScriptedServer server = serving(request -> {
            String answer = request.header("Authorization");
            if ("Echo abc".equals(answer)) {
                bound.add(request.connection());
            }
            return bound.contains(request.connection())
                    ? Reply.ok("")
                    : Reply.of(401, "", BASIC, "WWW-Authenticate: Echo" + (answer == null ? "" : " abc"));
        });
        context.setCredentialsProvider(BasicCredentialsProvider.of(AuthScope.ANY, ALICE));
        HttpClient client = client(builder -> builder.setDefaultAuthSchemeRegistry(AuthSchemes.standard()
                .register("Echo", challenge -> new EchoScheme("hello"))
                .build()));

        assertThat(get(client, server.url("/"))).isEqualTo(200);
        assertThat(context.getUserToken()).isEqualTo(ALICE.getUserPrincipal());
        assertThat(client.execute(new HttpGet(server.url("/")), HttpResponse::getCode))
                .isEqualTo(401);
        assertThat(get(client, server.url("/"))).isEqualTo(200);

        assertThat(authorizations(server)).containsExactly(NONE, "Echo hello", "Echo abc", NONE, NONE);
        assertThat(server.requests()).extracting(RecordedRequest::connection).containsExactly(0, 0, 0, 1, 0);
    }

    @Test
    void aStrategyCanRuleBasicOutEvenPreemptively() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client(builder -> builder.enablePreemptiveAuth()
                .setTargetAuthenticationStrategy(DefaultAuthenticationStrategy.only("Digest")));

        assertThat(get(client, server.url("/"))).isEqualTo(401);
        assertThat(authorizations(server)).containsExactly(NONE);
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 2"})
    void aClientCertificateSeparatesConnectionsOnlyOnRequest(boolean separate, int connections) throws IOException {
        ScriptedServer server = leaks.closing(
                ScriptedServer.builder().requireClientCertificate().serving(request -> Reply.ok("")));
        HttpClient client = client(builder -> {
            builder.setSSLContext(TestCertificates.clientContext("alice"));
            if (separate) {
                builder.setUserTokenHandler(DefaultUserTokenHandler.INSTANCE);
            }
        });
        get(client, server.url("/"));
        client.execute(new HttpGet(server.url("/")), HttpResponse::getCode);
        get(client, server.url("/"));

        assertThat(server.connectionCount()).isEqualTo(connections);
        assertThat(context.getUserToken()).isEqualTo(separate ? new X500Principal("CN=alice") : null);
    }

    @Test
    void contradictorySettingsAreRefused() {
        assertThatIllegalStateException()
                .isThrownBy(
                        () -> client(builder -> builder.disableConnectionState().setUserTokenHandler(c -> "x")))
                .withMessageContainingAll("disableConnectionState", "setUserTokenHandler");
    }
}
