package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.async.CloseableHttpAsyncClient;
import dev.hawser.async.HttpAsyncClients;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.TestCertificates;
import dev.hawser.testing.servers.Nginx;
import dev.hawser.testing.servers.Squid;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The async client through a squid that wants a password. */
class AsyncSquidTest {

    private static Nginx nginx;
    private static Squid squid;

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @BeforeAll
    static void start() {
        nginx = Nginx.start(
                "location = /seen { return 200 \"$server_protocol [$http_proxy_authorization] $connection\"; }");
        squid = Squid.withPassword(Calls.USER, Calls.PASSWORD);
    }

    @AfterAll
    static void stop() {
        nginx.close();
        squid.close();
    }

    private CloseableHttpAsyncClient client(String password, HttpVersionPolicy policy) {
        return leaks.closing(HttpAsyncClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setVersionPolicy(policy)
                .setProxy(squid.host())
                .setDefaultCredentialsProvider(Calls.passwordFor(squid, password))
                .build());
    }

    @Test
    void concurrentCallsShareOneHttp2Tunnel() {
        CloseableHttpAsyncClient client = client(Calls.PASSWORD, HttpVersionPolicy.NEGOTIATE);

        List<CompletableFuture<String>> calls = Stream.generate(
                        () -> client.execute(new HttpGet(nginx.tls().url("/seen")), new BasicResponseHandler()))
                .limit(50)
                .toList();

        assertThat(calls.stream().map(CompletableFuture::join).distinct())
                .singleElement()
                .asString()
                .startsWith("HTTP/2.0 [] ");
    }

    @ParameterizedTest
    @EnumSource
    void aLargePlainUploadAnswersTheChallengeInHttp1(HttpVersionPolicy policy) {
        byte[] content = Calls.content(200_000);
        String path = "/upload/" + policy;

        int status = client(Calls.PASSWORD, policy)
                .execute(Calls.put(nginx.host(Squid.ORIGIN) + path, content, false))
                .join()
                .getCode();

        assertThat(status).isEqualTo(201);
        assertThat(nginx.uploaded(path)).hasBinaryContent(content);
    }

    @Test
    void aWrongPasswordRefusesTheTunnel() {
        assertThatThrownBy(client("wrong", HttpVersionPolicy.NEGOTIATE)
                        .execute(new HttpGet(nginx.tls().url("/ok")))::join)
                .cause()
                .isInstanceOfSatisfying(
                        TunnelRefusedException.class,
                        refusal -> assertThat(refusal.getStatusCode()).isEqualTo(407));
    }
}
