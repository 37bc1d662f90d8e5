package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.BearerToken;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.protocol.cookie.BasicCookieStore;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;

class AuthAndCookieTest extends Contract {

    private Client clientWith(Credentials credentials) {
        return client(builder -> builder.setDefaultCredentialsProvider(
                BasicCredentialsProvider.of(new AuthScope("127.0.0.1", -1), credentials)));
    }

    @Test
    void aChallengeIsAnsweredWithItsCookieAndRemembered() throws IOException {
        ScriptedServer server = serving(request -> "Basic dTpw".equals(request.header("Authorization"))
                ? Reply.ok(request.header("Cookie") + request.bodyText())
                : Reply.of(401, "who?", "WWW-Authenticate: Basic realm=\"r\"", "Set-Cookie: a=1"));
        Client client = clientWith(new UsernamePasswordCredentials("u", "p"));

        assertThat(client.post(server.url("/"), new StringEntity("!")).text()).isEqualTo("a=1!");
        assertThat(client.get(server.url("/")).text()).isEqualTo("a=1");
        assertThat(server.requestCount()).isEqualTo(3);
        assertThat(server.connectionCount()).isOne();
    }

    @Test
    void wrongCredentialsReturnTheChallenge() throws IOException {
        ScriptedServer server = serving(
                request -> Reply.of(401, "who?", "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth\""));

        assertThat(clientWith(new UsernamePasswordCredentials("u", "p"))
                        .get(server.url("/"))
                        .text())
                .isEqualTo("who?");
        assertThat(server.requests())
                .hasSize(2)
                .last()
                .matches(request -> request.header("Authorization").startsWith("Digest "));
    }

    @Test
    void aBearerTokenIsRefreshedOnceOnA401() throws IOException {
        ScriptedServer server = serving(request -> "Bearer t2".equals(request.header("Authorization"))
                ? Reply.ok("in")
                : Reply.of(401, "no", "WWW-Authenticate: Bearer"));
        var issued = new AtomicInteger();
        Client client = clientWith(BearerToken.from(() -> "t" + issued.incrementAndGet()));

        assertThat(client.get(server.url("/")).text()).isEqualTo("in");
        assertThat(client.get(server.url("/")).text()).isEqualTo("in");
        assertThat(issued).hasValue(2);
    }

    @Test
    void cookiesFollowARedirectAndStayInTheirStore() throws IOException {
        ScriptedServer server = serving(request -> request.target().equals("/login")
                ? Reply.of(302, "", "Location: /", "Set-Cookie: id=7")
                : Reply.ok("" + request.header("Cookie")));
        Client client = client();
        HttpClientContext stranger = HttpClientContext.create();
        stranger.setCookieStore(new BasicCookieStore());

        assertThat(client.get(server.url("/login")).text()).isEqualTo("id=7");
        assertThat(client.call(new HttpGet(server.url("/")), stranger).text()).isEqualTo("null");
    }
}
