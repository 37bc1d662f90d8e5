package dev.hawser.classic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.api.methods.RequestBuilder;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.io.entity.HttpEntities;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutgoingTextTest extends ClientTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTP://Example.TEST:PORT              | example.test:PORT          | /
            http://under_score.test:PORT?q        | under_score.test:PORT      | /?q
            http://bücher.test:PORT/é?ü=😀#frag   | xn--bcher-kva.test:PORT    | /%C3%A9?%C3%BC=%F0%9F%98%80
            http://xn--bcher-kva.test.:PORT/      | xn--bcher-kva.test.:PORT   | /
            http://us:p@ss@h.test:PORT/a b        | h.test:PORT                | /a%20b
            http://[::1]:PORT//a/../%2f;x?a[]=+%  | [::1]:PORT                 | //a/../%2f;x?a[]=+%25
            """)
    void aUrlReachesTheResolverAndTheWireInAscii(String url, String host, String target) throws Exception {
        var server = serving(request -> Reply.ok(request.header("Host") + " " + request.target()));
        var asked = new CopyOnWriteArrayList<String>();
        var client = client(HttpClients.custom().setDnsResolver(name -> {
            asked.add(name);
            return resolvingTo("127.0.0.1").resolve(name);
        }));
        String port = Integer.toString(server.port());

        assertThat(get(client, " " + url.replace("PORT", port) + "\n"))
                .isEqualTo(host.replace("PORT", port) + " " + target);
        assertThat(asked).containsExactly(host.replace(":PORT", "").replaceAll("[\\[\\]]", ""));
    }

    @Test
    void httpcoresOwnRequestsAreEncodedToo() throws Exception {
        var server = serving(request -> Reply.ok(request.target()));
        var client = pooled();

        assertThat(text(client, new BasicClassicHttpRequest("GET", server.url("/a b#c"))))
                .isEqualTo("/a%20b");
        assertThat(text(client, new BasicClassicHttpRequest("GET", server.host(), "é")))
                .isEqualTo("/%C3%A9");
        assertThat(text(client, new BasicClassicHttpRequest("OPTIONS", server.host(), "*")))
                .isEqualTo("*");
    }

    @Test
    void otherSchemesAreRefusedByName() {
        var server = serving(request -> Reply.ok(""));
        var client = pooled();

        for (String url : List.of(
                "ftp://127.0.0.1/",
                "ftp://127.0.0.1:" + server.port() + "/",
                "socks5://127.0.0.1:" + server.port() + "/")) {
            assertThatThrownBy(() -> get(client, url))
                    .isInstanceOf(ClientProtocolException.class)
                    .hasMessageContaining(url.substring(0, 3));
        }
        assertThat(server.connectionCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r\nX: y", "\n", "\r", "\0", "\u007f", "\u001b"})
    void controlCharactersAreRefusedBeforeAByteIsSent(String control) {
        var received = new AtomicLong();
        var server = leaks.closing(ScriptedServer.start(peer -> received.addAndGet(peer.awaitClientClose())));
        String text = "a" + control + "secret";
        String url = server.url("/");
        var client = pooled(HttpClients.custom().addRequestInterceptorLast((request, entity, context) -> {
            if (request.containsHeader("Late")) {
                request.setPath("/" + text);
            }
        }));
        pool.setDefaultConnectionConfig(
                ConnectionConfig.custom().setCharset(UTF_8).build());

        for (ClassicHttpRequest request : List.of(
                new HttpUriRequestBase(text, url),
                new BasicClassicHttpRequest("GET", server.host(), "/" + text),
                RequestBuilder.get(url).addHeader(text, "v").build(),
                RequestBuilder.get(url).addHeader("N", text).build(),
                RequestBuilder.get(url).addHeader("Late", "").build())) {
            assertThatThrownBy(() -> text(client, request))
                    .isInstanceOf(ClientProtocolException.class)
                    .hasMessageContaining("illegal character U+00")
                    .hasMessageNotContaining("secret")
                    .hasMessageNotContaining(control);
        }

        server.awaitScripts();
        assertThat(received).hasValue(0);
    }

    /** An entity may work its trailers out from the body, so they cannot be checked before the head goes. */
    @Test
    void aControlCharacterInATrailerLeavesTheBodyUnfinished() {
        var received = new AtomicReference<String>();
        var server = leaks.closing(ScriptedServer.start(
                peer -> received.set(new String(peer.input().readAllBytes(), UTF_8))));
        var entity = HttpEntities.withTrailers(new StringEntity("body"), new BasicHeader("N", "a\r\nX: secret"));

        assertThatThrownBy(() -> text(client(), post(server.url("/"), entity)))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining("illegal character U+000D")
                .hasMessageNotContaining("secret");

        server.awaitScripts();
        assertThat(received.get()).endsWith("\r\n\r\n4\r\nbody\r\n");
    }

    @Test
    void aHeaderValueIsSentInTheConnectionsCharsetOrNotAtAll() throws Exception {
        var server = serving(request -> Reply.raw("HTTP/1.1 204 x\r\nN: " + request.header("N") + "\r\n\r\n"));
        // Cut to eight bits, the first of these is a line feed.
        var request = RequestBuilder.get(server.url("/"))
                .addHeader("N", "\u010a\u20ac")
                .build();
        var utf8 = client(HttpClients.custom()
                .setDefaultConnectionConfig(
                        ConnectionConfig.custom().setCharset(UTF_8).build()));

        assertThatThrownBy(() -> text(client(), request))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining("ISO-8859-1");
        assertThat(utf8.<String>execute(
                        request, response -> response.getFirstHeader("N").getValue()))
                .isEqualTo("\u010a\u20ac");
    }
}
