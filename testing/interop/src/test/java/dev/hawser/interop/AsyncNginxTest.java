package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.async.CloseableHttpAsyncClient;
import dev.hawser.async.HttpAsyncClients;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.TestCertificates;
import dev.hawser.testing.servers.Nginx;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The async client against nginx: HTTP/2 by ALPN and by prior knowledge, and HTTP/1.1. */
@ParameterizedClass
@EnumSource(HttpVersionPolicy.class)
class AsyncNginxTest {

    private static final byte[] CONTENT = Calls.content(3_000_000);
    private static Nginx nginx;

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final HttpVersionPolicy policy;
    private final Endpoint origin;
    private CloseableHttpAsyncClient client;

    AsyncNginxTest(HttpVersionPolicy policy) {
        this.policy = policy;
        origin = policy == HttpVersionPolicy.FORCE_HTTP_2 ? nginx.h2c() : nginx.tls();
    }

    @BeforeAll
    static void start() {
        nginx = Nginx.start("""
                location = /slow { alias files/large; limit_rate 1k; }
                location = /small { client_max_body_size 1k; }
                """).publish("/large", CONTENT);
    }

    @AfterAll
    static void stop() {
        nginx.close();
    }

    @BeforeEach
    void connect() {
        client = leaks.closing(HttpAsyncClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setVersionPolicy(policy)
                .setMaxConnPerRoute(4)
                .build());
    }

    private CompletableFuture<String> text(String url) {
        return client.execute(new HttpGet(url), new BasicResponseHandler());
    }

    private CompletableFuture<byte[]> bytes(String path) {
        return client.execute(new HttpGet(origin.url(path)), response -> EntityUtils.toByteArray(response.getEntity()));
    }

    @Test
    void speaksTheChosenVersionAndMultiplexesAHundredFirstCalls() {
        List<CompletableFuture<String>> calls = Stream.generate(() -> text(origin.url("/connection")))
                .limit(100)
                .toList();

        long connections =
                calls.stream().map(CompletableFuture::join).distinct().count();
        assertThat(connections).isBetween(1L, policy == HttpVersionPolicy.FORCE_HTTP_1 ? 4L : 1L);
        assertThat(text(origin.url("/protocol")).join())
                .isEqualTo(policy == HttpVersionPolicy.FORCE_HTTP_1 ? "HTTP/1.1" : "HTTP/2.0");
    }

    @Test
    void largeBodiesShareTheConnectionsInBothDirections() {
        List<String> uploads = List.of("/upload/fixed-" + policy, "/upload/chunked-" + policy);
        List<CompletableFuture<ClassicHttpResponse>> puts = uploads.stream()
                .map(path -> client.execute(Calls.put(origin.url(path), CONTENT, path.contains("chunked"))))
                .toList();
        List<CompletableFuture<byte[]>> gets = List.of(bytes("/large"), bytes("/gzip/large"));

        assertThat(gets).allMatch(get -> Arrays.equals(get.join(), CONTENT));
        assertThat(puts).allMatch(put -> put.join().getCode() == 201);
        assertThat(uploads).allMatch(path -> Arrays.equals(bytes(path).join(), CONTENT));
    }

    @Test
    void anUploadThatIsTooLargeGetsIts413() {
        assertThat(client.execute(Calls.put(origin.url("/small"), CONTENT, false))
                        .join()
                        .getCode())
                .isEqualTo(413);
        assertThat(text(origin.url("/ok")).join()).isEqualTo("ok");
    }

    @Test
    void aTimeoutCostsAnHttp2ConnectionOnlyTheStream() {
        String before = text(origin.url("/connection")).join();
        var slow = new HttpGet(origin.url("/slow"));
        slow.setConfig(
                RequestConfig.custom().setCallTimeout(Duration.ofMillis(500)).build());

        assertThatThrownBy(client.execute(slow)::join).hasCauseInstanceOf(CallTimeoutException.class);
        assertThat(text(origin.url("/connection")).join().equals(before))
                .isEqualTo(policy != HttpVersionPolicy.FORCE_HTTP_1);
    }

    @Test
    void aServerThatRetiresItsConnectionsLosesNoCall() {
        Nginx retiring = leaks.closing(Nginx.start("keepalive_requests 50;"));
        String url = (policy == HttpVersionPolicy.FORCE_HTTP_2 ? retiring.h2c() : retiring.tls()).url("/connection");

        List<CompletableFuture<String>> posts = Stream.generate(
                        () -> client.execute(new HttpPost(url), new BasicResponseHandler()))
                .limit(600)
                .toList();

        assertThat(posts.stream().map(CompletableFuture::join).distinct()).hasSizeGreaterThanOrEqualTo(12);
    }
}
