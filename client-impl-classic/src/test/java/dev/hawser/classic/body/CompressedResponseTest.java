package dev.hawser.classic.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.FileResponseHandler;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.TextResponseHandler;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpHead;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.ContentTooLongException;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class CompressedResponseTest {

    private static final String TEXT = "Grüße ".repeat(5000);

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final HttpClientBuilder builder = HttpClients.custom().setMaxConnPerRoute(1);
    private ScriptedServer server;

    @Test
    void decodesAndReusesTheConnectionDespiteGarbage() throws IOException {
        HttpGet get = serve(Reply.of(200, Arrays.copyOf(gzip(), gzip().length + 20_000), "Content-Encoding: gzip"));
        CloseableHttpClient client = client();
        // Reading to the end must free the only connection, though the response is still open.
        try (CloseableHttpResponse response = client.execute(get)) {
            assertThat(response.getEntity().getContent().readAllBytes())
                    .asString(UTF_8)
                    .isEqualTo(TEXT);
            assertThat(response.getHeaders()).isEmpty();
            assertThat(client.execute(get, new BasicResponseHandler())).isEqualTo(TEXT);
        }
        assertThat(server.connectionCount()).isOne();
        assertThat(server.awaitRequest().header("Accept-Encoding")).startsWith("gzip, deflate");
    }

    @Test
    void membersInChunksComeWithTheirTrailers() throws IOException {
        String chunk = Integer.toHexString(gzip().length) + "\r\n" + new String(gzip(), ISO_8859_1) + "\r\n";
        HttpGet get = serve(Reply.raw("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n"
                + chunk + chunk + "0\r\nX-Rows: 2\r\n\r\n"));
        try (CloseableHttpResponse response = client().execute(get)) {
            assertThat(new TextResponseHandler().handleResponse(response)).isEqualTo(TEXT + TEXT);
            assertThat(response.getEntity().getTrailers().get())
                    .map(Header::getValue)
                    .containsExactly("2");
        }
    }

    @Test
    void aCutThatTheFramingCannotShowIsStillAFailure(@TempDir Path directory) throws IOException {
        String cut = new String(gzip(), 0, gzip().length - 8, ISO_8859_1);
        HttpGet get = serve(Reply.raw("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n" + cut)
                .thenClose());
        var handler = new FileResponseHandler(directory.resolve("download"));
        assertThatThrownBy(() -> client().execute(get, handler)).hasMessageContaining("cut short");
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void aBodyOverTheLimitCostsOnlyItsCall() throws IOException {
        HttpGet get = serve(Reply.of(200, gzip(), "Content-Encoding: gzip"));
        builder.setMaxDecodedSize(1000);
        CloseableHttpClient client = client();
        assertThatThrownBy(() -> client.execute(get, new BasicResponseHandler()))
                .isInstanceOf(ContentTooLongException.class);
        try (CloseableHttpResponse head = client.execute(new HttpHead(server.url("/")))) {
            assertThat(head.getFirstHeader("Content-Encoding").getValue()).isEqualTo("gzip");
        }
    }

    @Test
    void aStallIsATimeout() throws IOException {
        String start = new String(gzip(), 0, 30, ISO_8859_1);
        HttpGet get =
                serve(Reply.raw("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: 999\r\n\r\n" + start));
        get.setConfig(RequestConfig.custom().setSocketTimeout(200).build());
        assertThatThrownBy(() -> client().execute(get, new BasicResponseHandler()))
                .isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void withCompressionOffTheBytesPassAsTheyCame() throws IOException {
        HttpGet get = serve(Reply.of(200, gzip(), "Content-Encoding: gzip"));
        builder.disableContentCompression();
        byte[] body = client().execute(get, response -> EntityUtils.toByteArray(response.getEntity()));
        assertThat(body).isEqualTo(gzip());
        assertThat(server.awaitRequest().header("Accept-Encoding")).isNull();
    }

    private CloseableHttpClient client() {
        return leaks.closing(builder.build());
    }

    private HttpGet serve(Reply reply) {
        server = leaks.closing(ScriptedServer.serving(request -> reply));
        return new HttpGet(server.url("/"));
    }

    private static byte[] gzip() throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(bytes)) {
            out.write(TEXT.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
