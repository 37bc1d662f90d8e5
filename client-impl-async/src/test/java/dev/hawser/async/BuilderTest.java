package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.api.RequestConfig;
import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.nio.ssl.BasicClientTlsStrategy;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.junit.jupiter.api.Test;

class BuilderTest extends AsyncFixture {

    @Test
    void aSharedManagerOutlivesAClientWithItsConnections() {
        ScriptedServer server = serving(request -> Reply.ok("" + request.connection()));
        try (CloseableHttpAsyncClient first = builder(HttpVersionPolicy.NEGOTIATE)
                .setConnectionManagerShared(true)
                .build()) {
            get(first, server.url("/")).join();
        }

        assertThat(get(client(), server.url("/")).join()).isEqualTo("0");
    }

    @Test
    void aSuppliedManagerIsEvictedOnRequest() {
        var clock = new FakeClock();
        ScriptedServer server = serving(request -> Reply.ok(""));
        manager(settings -> settings.setClock(clock::nanoTime));
        get(
                        leaks.closing(builder(HttpVersionPolicy.NEGOTIATE)
                                .setClock(clock::nanoTime)
                                .evictIdleConnections(Duration.ofSeconds(3))
                                .build()),
                        server.url("/"))
                .join();

        clock.advance(Duration.ofSeconds(3));

        Await.until("the idle connection closes", () -> server.openConnections() == 0);
    }

    @Test
    void theClientsOwnPoolHasTheClassicLimits() {
        var limits = new ArrayList<Integer>();
        HttpAsyncClients.custom()
                .setBackoffManagerFactory(pool -> {
                    limits.addAll(List.of(pool.getDefaultMaxPerRoute(), pool.getMaxTotal()));
                    return new AIMDBackoffManager(pool);
                })
                .build()
                .close();

        assertThat(limits).containsExactly(50, 200);
    }

    @Test
    void whatWouldHaveNoEffectFailsAtBuild() {
        RequestConfig http10 =
                RequestConfig.custom().setProtocolVersion(HttpVersion.HTTP_1_0).build();
        Map<String, HttpAsyncClientBuilder> refused = Map.of(
                "setVersionPolicy",
                        builder(HttpVersionPolicy.NEGOTIATE).setVersionPolicy(HttpVersionPolicy.FORCE_HTTP_2),
                "setMaxConnTotal", builder(HttpVersionPolicy.NEGOTIATE).setMaxConnTotal(3),
                "setSSLContext",
                        HttpAsyncClients.custom()
                                .setTlsStrategy(new BasicClientTlsStrategy(TRUST))
                                .setSSLContext(TRUST),
                "setProtocolVersion",
                        HttpAsyncClients.custom()
                                .setVersionPolicy(HttpVersionPolicy.FORCE_HTTP_2)
                                .setDefaultRequestConfig(http10),
                "setContentDecoderRegistry",
                        HttpAsyncClients.custom().setContentDecoderRegistry(Map.of("mine", in -> in)));

        refused.forEach((setter, builder) ->
                assertThatIllegalStateException().isThrownBy(builder::build).withMessageContaining(setter));
    }

    @Test
    void aClientThatWasNeverClosedIsReclaimed() {
        ScriptedServer server = serving(request -> Reply.ok(""));
        get(HttpAsyncClients.createDefault(), server.url("/")).join();

        Await.until("the client's connection closes", () -> {
            System.gc();
            return server.openConnections() == 0;
        });
    }

    @Test
    void soIsASharedManager() {
        ScriptedServer server = serving(request -> Reply.ok(""));
        callThroughASharedManager(server.url("/"));

        Await.until("the manager's connection closes", () -> {
            System.gc();
            return server.openConnections() == 0;
        });
    }

    private static void callThroughASharedManager(String url) {
        try (CloseableHttpAsyncClient client = HttpAsyncClients.custom()
                .setConnectionManager(new PoolingAsyncClientConnectionManager())
                .setConnectionManagerShared(true)
                .build()) {
            get(client, url).join();
        }
    }
}
