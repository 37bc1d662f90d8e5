package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RedirectException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.protocol.LaxRedirectStrategy;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;

class RedirectTest extends Contract {

    @Test
    void aRedirectIsFollowedOnTheSameConnection() throws IOException {
        ScriptedServer server = serving(request -> request.target().equals("/a/b")
                ? Reply.of(302, "moved", "Location: ../c")
                : Reply.ok(request.target()));
        HttpClientContext context = HttpClientContext.create();

        assertThat(client().call(new HttpGet(server.url("/a/b")), context).text())
                .isEqualTo("/c");
        assertThat(context.getRedirectLocations()).containsExactly(server.uri("/c"));
        assertThat(server.connectionCount()).isOne();
    }

    @Test
    void aPostBecomesAGetAfter303AndKeepsItsBodyAfter307() throws IOException {
        ScriptedServer server = serving(request -> request.target().equals("/end")
                ? Reply.ok(request.method() + request.bodyText())
                : Reply.redirect(Integer.parseInt(request.target().substring(1)), "/end"));
        Client client = client(builder -> builder.setRedirectStrategy(LaxRedirectStrategy.INSTANCE));

        assertThat(client.post(server.url("/303"), new StringEntity("!")).text())
                .isEqualTo("GET");
        assertThat(client.post(server.url("/307"), new StringEntity("!")).text())
                .isEqualTo("POST!");
        assertThat(client.post(server.url("/307"), stream("!", 1)).status()).isEqualTo(307);
    }

    @Test
    void credentialsStayBehindAtAnotherOrigin() throws IOException {
        ScriptedServer other =
                serving(request -> Reply.ok(request.header("Authorization") + " " + request.header("X-Trace")));
        ScriptedServer first = serving(request -> Reply.redirect(302, other.url("/")));
        var get = new HttpGet(first.url("/"));
        get.addHeader("Authorization", "Bearer secret");
        get.addHeader("X-Trace", "7");

        assertThat(client().call(get).text()).isEqualTo("null 7");
    }

    @Test
    void theLimitAndTheSwitchHold() throws IOException {
        ScriptedServer server = serving(request -> Reply.redirect(302, "/"));

        assertThatThrownBy(
                        () -> client(RequestConfig.custom().setMaxRedirects(3)).get(server.url("/")))
                .isInstanceOf(RedirectException.class);
        assertThat(server.requestCount()).isEqualTo(4);
        assertThat(client(builder -> builder.disableRedirectHandling())
                        .get(server.url("/"))
                        .status())
                .isEqualTo(302);
    }

    @Test
    void aRedirectWhoseBodyNeverEndsIsNotWaitedFor() throws IOException {
        ScriptedServer server = sequence(
                peer -> {
                    peer.readRequest();
                    peer.write("HTTP/1.1 302 Found\r\nLocation: /next\r\nContent-Length: 10\r\n\r\nabc");
                    peer.stall();
                },
                peer -> peer.serve(request -> Reply.ok("there")));

        assertThat(client().get(server.url("/")).text()).isEqualTo("there");
    }
}
