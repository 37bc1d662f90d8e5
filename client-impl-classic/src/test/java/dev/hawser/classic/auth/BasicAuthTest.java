package dev.hawser.classic.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.AuthState;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BasicAuthTest extends AuthTestBase {

    @Test
    void answersOnTheSameConnectionAndThenNeedsNoChallenge() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(new AuthScope(server.host()), ALICE);
        HttpClient client = client();

        assertThat(get(client, server.url("/"))).isEqualTo(200);
        assertThat(context.getTargetAuthState().getStatus()).isEqualTo(AuthState.Status.SUCCESS);
        assertThat(context.getTargetAuthState().getAuthScheme().getRealm()).isEqualTo("site");
        assertThat(client.execute(new HttpGet(server.url("/b")), HttpResponse::getCode))
                .isEqualTo(200);

        assertThat(authorizations(server)).containsExactly(NONE, AS_ALICE, AS_ALICE);
        assertThat(server.connectionCount()).isOne();
    }

    @Test
    void withoutCachingEveryCallIsChallenged() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client(builder -> builder.disableAuthCaching());
        get(client, server.url("/"));
        get(client, server.url("/"));

        assertThat(authorizations(server)).containsExactly(NONE, AS_ALICE, NONE, AS_ALICE);
    }

    @Test
    void encodesAsUtf8() throws IOException {
        ScriptedServer server = serving(admitting("Basic dGVzdDoxMjPCow=="));
        credentials.setCredentials(AuthScope.ANY, new UsernamePasswordCredentials("test", "123£"));

        assertThat(get(client(), server.url("/"))).isEqualTo(200);
    }

    @Test
    void aWrongPasswordIsTriedOnceAndTheResponseKeepsItsBody() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, BOB);

        String body = client().execute(new HttpGet(server.url("/")), r -> EntityUtils.toString(r.getEntity()), context);

        assertThat(body).isEqualTo("denied");
        assertThat(authorizations(server)).containsExactly(NONE, AS_BOB);
        assertThat(context.getTargetAuthState().getStatus()).isEqualTo(AuthState.Status.FAILURE);
    }

    @Test
    void aRefusedPreemptiveAnswerIsNotRepeated() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, BOB);

        assertThat(get(client(builder -> builder.enablePreemptiveAuth()), server.url("/")))
                .isEqualTo(401);
        assertThat(authorizations(server)).containsExactly(AS_BOB);
    }

    @Test
    void aChangedPasswordIsUsedAtOnce() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE, AS_BOB));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client();
        get(client, server.url("/"));
        credentials.setCredentials(AuthScope.ANY, BOB);
        get(client, server.url("/"));

        assertThat(authorizations(server)).containsExactly(NONE, AS_ALICE, AS_BOB);
    }

    @Test
    void eachRealmGetsItsOwnCredentials() throws IOException {
        ScriptedServer server = serving(request -> {
            String wanted = request.target().equals("/a") ? AS_ALICE : AS_BOB;
            return wanted.equals(request.header("Authorization"))
                    ? Reply.ok("")
                    : Reply.of(401, "", "WWW-Authenticate: Basic realm=\"" + request.target() + '"');
        });
        credentials.setCredentials(new AuthScope(server.host(), "/a", null), ALICE);
        credentials.setCredentials(new AuthScope(server.host(), "/b", null), BOB);
        HttpClient client = client();

        assertThat(List.of(get(client, server.url("/a")), get(client, server.url("/b"))))
                .containsOnly(200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"X: none", "WWW-Authenticate: Negotiate", "WWW-Authenticate: =\"", "WWW-Authenticate: Digest"})
    void aChallengeThatCannotBeAnsweredIsReturned(String header) throws IOException {
        ScriptedServer server = serving(request -> Reply.of(401, "", header));
        credentials.setCredentials(AuthScope.ANY, ALICE);

        assertThat(get(client(), server.url("/"))).isEqualTo(401);
        assertThat(authorizations(server)).containsExactly(NONE);
    }

    @Test
    void aOneShotBodyIsNotSentTwiceButTheNextOneGetsThrough() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client();
        var post = new HttpPost(server.url("/"));
        for (int expected : new int[] {401, 200}) {
            post.setEntity(new InputStreamEntity(new ByteArrayInputStream("data".getBytes(UTF_8)), null));
            assertThat(send(client, post)).isEqualTo(expected);
        }
        assertThat(server.requests()).extracting(RecordedRequest::bodyText).containsExactly("data", "data");
    }

    @Test
    void theCallersHeaderAndSwitchAreRespected() throws IOException {
        ScriptedServer server = serving(admitting(AS_ALICE));
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client(builder -> builder.enablePreemptiveAuth());
        var own = new HttpGet(server.url("/"));
        own.addHeader("Authorization", "Mine");
        var off = new HttpGet(server.url("/"));
        off.setConfig(RequestConfig.custom().setAuthenticationEnabled(false).build());

        assertThat(List.of(send(client, own), send(client, off))).containsOnly(401);
        assertThat(authorizations(server)).containsExactly("Mine", NONE);
    }
}
