package dev.hawser.stress;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.ResponseHandler;
import dev.hawser.api.TextResponseHandler;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.ContentTooLongException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A response that never ends is refused by name, and the client goes on working. */
@SmallHeap
@Timeout(30)
class EndlessResponseTest {
    private static final String OK = "HTTP/1.1 200 OK\r\n";
    private static final String CHUNKED = OK + "Transfer-Encoding: chunked\r\n\r\n";
    private static final String LONG_FIELD = "A: " + "a".repeat(60_000) + "\r\n";

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    static Stream<Arguments> isRefused() {
        return Stream.of(
                Arguments.argumentSet("status line", "HTTP/1.1 200 ", "a", "setMaxLineLength"),
                Arguments.argumentSet("blank lines", "", "\r\n", "setMaxHeadSize"),
                Arguments.argumentSet("field", OK + "A: ", "a", "setMaxLineLength"),
                Arguments.argumentSet("folded field", OK + "A: a\r\n", " a\r\n", "setMaxHeadSize"),
                Arguments.argumentSet("short fields", OK, "A: a\r\n", "setMaxHeaderCount"),
                Arguments.argumentSet("long fields", OK, LONG_FIELD, "setMaxHeadSize"),
                Arguments.argumentSet(
                        "interim responses", "", "HTTP/1.1 100 Continue\r\n\r\n", "setMaxInterimResponses"),
                Arguments.argumentSet(
                        "large interim responses",
                        "",
                        "HTTP/1.1 103 Early Hints\r\n" + LONG_FIELD.repeat(4) + "\r\n",
                        "setMaxInterimResponses"),
                Arguments.argumentSet("trailer", CHUNKED + "0\r\nA: ", "a", "setMaxLineLength"),
                Arguments.argumentSet("short trailers", CHUNKED + "0\r\n", "A: a\r\n", "setMaxHeaderCount"),
                Arguments.argumentSet("long trailers", CHUNKED + "0\r\n", LONG_FIELD, "setMaxHeadSize"),
                Arguments.argumentSet("chunk size", CHUNKED, "0", "size line of more than"),
                Arguments.argumentSet("chunk extensions", CHUNKED + "1", ";a=b", "size line of more than"));
    }

    @ParameterizedTest
    @MethodSource
    void isRefused(String start, String repeated, String explanation) throws IOException {
        byte[] block = repeated.repeat(1 + 8192 / repeated.length()).getBytes(US_ASCII);

        assertRefused(start, block, IOException.class, explanation);
    }

    @Test
    void aGzipBombIsRefused() throws IOException {
        var member = new ByteArrayOutputStream();
        try (var gzip = new GZIPOutputStream(member)) {
            gzip.write(new byte[4 << 20]);
        }

        assertRefused(
                OK + "Content-Encoding: gzip\r\n\r\n",
                member.toByteArray(),
                ContentTooLongException.class,
                "setMaxDecodedSize");
    }

    @Test
    void theTextHandlerRefusesAnEndlessBody() {
        ScriptedServer server = leaks.closing(endless(OK + "\r\n", new byte[8192]));
        CloseableHttpClient client = leaks.closing(HttpClients.custom().build());

        assertThatThrownBy(() -> client.execute(new HttpGet(server.url("/endless")), new TextResponseHandler(1 << 20)))
                .isInstanceOf(ContentTooLongException.class);
    }

    private void assertRefused(String start, byte[] block, Class<? extends IOException> type, String explanation)
            throws IOException {
        ScriptedServer server = leaks.closing(endless(start, block));
        CloseableHttpClient client =
                leaks.closing(HttpClients.custom().setMaxConnPerRoute(1).build());
        ResponseHandler<Long> discard =
                response -> response.getEntity().getContent().transferTo(OutputStream.nullOutputStream());

        assertThatThrownBy(() -> client.execute(new HttpGet(server.url("/endless")), discard))
                .isInstanceOf(type)
                .hasMessageContaining(explanation);
        assertThat(server.requestCount())
                .as("requests, since a retry would meet the same")
                .isEqualTo(1);
        assertThat(client.execute(new HttpGet(server.url("/")), discard)).isEqualTo(2);
    }

    private static ScriptedServer endless(String start, byte[] block) {
        return ScriptedServer.start(peer -> {
            if (peer.readRequest().target().equals("/")) {
                peer.respond(Reply.ok("ok"));
                return;
            }
            peer.write(start);
            while (true) {
                peer.write(block);
            }
        });
    }
}
