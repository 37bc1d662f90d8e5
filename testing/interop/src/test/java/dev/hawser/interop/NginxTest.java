package dev.hawser.interop;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpResponseException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpHead;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.api.methods.HttpPut;
import dev.hawser.testing.Await;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.servers.Nginx;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.HashSet;
import java.util.UUID;
import java.util.zip.GZIPInputStream;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Direct calls to nginx, without and with TLS. */
@ParameterizedClass(name = "tls={0}")
@ValueSource(booleans = {false, true})
class NginxTest {
    private static final byte[] PAGE = Calls.content(1_000_000);
    private static Nginx nginx;

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final Endpoint origin;
    private CloseableHttpClient client;

    NginxTest(boolean tls) {
        origin = tls ? nginx.tls() : nginx;
    }

    @BeforeAll
    static void start() {
        nginx = Nginx.start("""
                location /small/ { client_max_body_size 1k; dav_methods PUT; }
                location /deaf/ { client_max_body_size 1k; dav_methods PUT; lingering_close off; }
                location = /twice { keepalive_requests 2; return 200 $connection; }
                location = /impatient { keepalive_timeout 20ms; return 200 $connection; }
                location = /unframed { alias files/page; gzip on; gzip_types *; chunked_transfer_encoding off; }
                location = /moved { return 302 /ok; }
                location /upload/broken { dav_methods PUT; access_log server.log; }
                """).publish("/page", PAGE);
    }

    @AfterAll
    static void stop() {
        nginx.close();
    }

    @BeforeEach
    void connect() {
        client = leaks.closing(Calls.client().build());
    }

    @Test
    void keepsOneConnectionAcrossEveryKindOfResponse() throws IOException {
        String first = Calls.text(client, origin.url("/connection"));

        assertThat(Calls.bytes(client, origin.url("/page"))).isEqualTo(PAGE);
        assertThat(Calls.bytes(client, origin.url("/gzip/page"))).isEqualTo(PAGE);
        assertThat(Calls.status(client, new HttpHead(origin.url("/page")))).isEqualTo(200);
        assertThat(Calls.status(client, new HttpGet(origin.url("/missing")))).isEqualTo(404);
        assertThat(Calls.text(client, origin.url("/moved"))).isEqualTo("ok");
        var conditional = new HttpGet(origin.url("/page"));
        conditional.setHeader("If-None-Match", "*");
        assertThat(Calls.status(client, conditional)).isEqualTo(304);

        assertThat(Calls.text(client, origin.url("/connection"))).isEqualTo(first);
    }

    @Test
    void movesOnWhenNginxRetiresAConnection() throws IOException {
        var connections = new HashSet<String>();
        for (int i = 0; i < 6; i++) {
            connections.add(client.execute(new HttpPost(origin.url("/twice")), new BasicResponseHandler()));
        }
        assertThat(connections).hasSize(3);
    }

    @Test
    void postsAfterNginxClosedTheIdleConnection() throws Exception {
        String first = Calls.text(client, origin.url("/impatient"));
        // A second client's later connection times out later, so once that has closed, the first has too.
        try (Socket witness = new Socket(nginx.address().getAddress(), nginx.port())) {
            witness.getOutputStream().write("GET /impatient HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(US_ASCII));
            witness.getInputStream().readAllBytes();
        }

        assertThat(client.execute(new HttpPost(origin.url("/connection")), new BasicResponseHandler()))
                .isNotEqualTo(first);
    }

    @Test
    void readsChunksThatHoldGzip() throws IOException {
        CloseableHttpClient undecoding =
                leaks.closing(Calls.client().disableContentCompression().build());
        var get = new HttpGet(origin.url("/gzip/page"));
        get.setHeader("Accept-Encoding", "gzip");

        byte[] compressed = undecoding.execute(get, response -> {
            assertThat(response.getEntity().isChunked()).isTrue();
            return EntityUtils.toByteArray(response.getEntity());
        });

        assertThat(new GZIPInputStream(new ByteArrayInputStream(compressed)).readAllBytes())
                .isEqualTo(PAGE);
    }

    @Test
    void readsABodyThatEndsWithTheConnection() throws IOException {
        assertThat(Calls.bytes(client, origin.url("/unframed"))).isEqualTo(PAGE);
    }

    @ParameterizedTest(name = "chunked={0}, expect={1}")
    @CsvSource({"false,false", "true,false", "false,true", "true,true"})
    void uploads(boolean chunked, boolean expect) throws IOException {
        String path = "/upload/" + UUID.randomUUID();
        HttpPut put = Calls.put(origin.url(path), PAGE, chunked);
        put.setConfig(expecting(expect));

        assertThat(Calls.status(client, put)).isEqualTo(201);
        assertThat(nginx.uploaded(path)).hasBinaryContent(PAGE);
    }

    @Test
    void sendsNoBodyWhenTheExpectationIsRefused() throws IOException {
        var source = new ByteArrayInputStream(PAGE);
        var put = new HttpPut(origin.url("/small/a"));
        put.setEntity(new InputStreamEntity(source, PAGE.length, null));
        put.setConfig(expecting(true));

        assertThat(Calls.status(client, put)).isEqualTo(413);
        assertThat(source.available()).isEqualTo(PAGE.length);
        assertThat(Calls.text(client, origin.url("/ok"))).isEqualTo("ok");
    }

    @ParameterizedTest(name = "{0}, chunked={1}")
    @CsvSource({"/small/a,false", "/small/a,true", "/deaf/a,false", "/deaf/a,true"})
    void getsTheEarly413(String path, boolean chunked) throws IOException {
        assertThat(Calls.status(client, Calls.put(origin.url(path), new byte[32 << 20], chunked)))
                .isEqualTo(413);
        assertThat(Calls.text(client, origin.url("/ok"))).isEqualTo("ok");
    }

    @Test
    void anUploadWhoseSourceFailsIsNotStored() {
        String path = "/upload/broken-" + origin.scheme();
        var put = new HttpPut(origin.url(path));
        put.setEntity(new EntityTemplate(-1, null, null, out -> {
            out.write(PAGE);
            throw new IOException("The disk failed");
        }));

        assertThatThrownBy(() -> Calls.status(client, put)).hasMessage("The disk failed");
        Await.until("nginx has finished with the upload", () -> nginx.log().contains("PUT " + path + " "));
        assertThatThrownBy(() -> Calls.text(client, origin.url(path)))
                .isInstanceOfSatisfying(
                        HttpResponseException.class,
                        e -> assertThat(e.getStatusCode()).isEqualTo(404));
    }

    /** The wait outlasts the test, so an upload passes only if nginx's 100 is seen. */
    private static RequestConfig expecting(boolean expect) {
        return RequestConfig.custom()
                .setExpectContinueEnabled(expect)
                .setWaitForContinue(Duration.ofMinutes(5))
                .build();
    }
}
