package dev.hawser.jmh.overload;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.backoff.BackoffManager;
import dev.hawser.backoff.ExponentialBackoffManager;
import dev.hawser.backoff.LinearBackoffManager;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.routing.HttpRoute;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.jspecify.annotations.Nullable;

/** A client under test, which is opened afresh for each run. */
record Contender(String name, Supplier<Client> open) {

    /** Makes one blocking GET, reads its body and returns its status. */
    interface Get {
        int status(URI uri) throws IOException;
    }

    /** An open client. Its limit is that of the route to a URI, and null if it has no such thing. */
    record Client(Get get, @Nullable ToIntFunction<URI> limit, Closeable resources) {}

    /** Returns all contenders, the recommended set first. */
    static List<Contender> all() {
        return List.of(
                hawser("Hawser, overload protection", (builder, pool) -> builder.enableOverloadProtection()),
                hawser("Hawser, default", (builder, pool) -> {}),
                managed("Hawser, AIMD", AIMDBackoffManager::new),
                managed("Hawser, exponential", ExponentialBackoffManager::new),
                managed("Hawser, linear shedding by 8", pool -> LinearBackoffManager.shedding(pool, 8)),
                managed("Hawser, classic linear", LinearBackoffManager::new),
                new Contender("httpclient5, default", () -> Peers.httpclient5(false)),
                new Contender("httpclient5, AIMD", () -> Peers.httpclient5(true)),
                new Contender("OkHttp", Peers::okHttp));
    }

    private static Contender managed(String name, Function<ConnPoolControl<HttpRoute>, BackoffManager> manager) {
        return hawser(name, (builder, pool) -> builder.setBackoffManager(manager.apply(pool)));
    }

    private static Contender hawser(String name, BiConsumer<HttpClientBuilder, ConnPoolControl<HttpRoute>> policy) {
        return new Contender(name, () -> {
            var pool = new PoolingHttpClientConnectionManager();
            pool.setDefaultMaxPerRoute(Scenario.POOL_SIZE);
            pool.setMaxTotal(2 * Scenario.POOL_SIZE);
            HttpClientBuilder builder = HttpClients.custom()
                    .setConnectionManager(pool)
                    .setDefaultRequestConfig(RequestConfig.custom()
                            .setConnectionRequestTimeout(Scenario.LEASE_TIMEOUT)
                            .setSocketTimeout(Scenario.IO_TIMEOUT)
                            .build());
            policy.accept(builder, pool);
            CloseableHttpClient client = builder.build();
            return new Client(
                    uri -> client.execute(new HttpGet(uri), Contender::drain),
                    uri -> pool.getMaxPerRoute(new HttpRoute(HttpHost.create(uri))),
                    client);
        });
    }

    static int drain(ClassicHttpResponse response) throws IOException {
        EntityUtils.consume(response.getEntity());
        return response.getCode();
    }
}
