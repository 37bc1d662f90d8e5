package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.time.Duration;
import org.apache.hc.core5.http.HttpHost;

/** Sizes a pool, gives one host more, and has old and idle connections closed. */
public final class PoolTuning {

    private PoolTuning() {}

    /** Returns the pool's figures after a call. */
    public static String run(HttpHost server) throws IOException {
        PoolingHttpClientConnectionManager pool = PoolingHttpClientConnectionManager.custom()
                .setConnectionTimeToLive(Duration.ofMinutes(5))
                .setMaxIdleTime(Duration.ofSeconds(20))
                .build();
        pool.setMaxTotal(100);
        pool.setDefaultMaxPerRoute(10);
        pool.setMaxPerRoute(new HttpRoute(server), 40);

        try (CloseableHttpClient client =
                HttpClients.custom().setConnectionManager(pool).build()) {
            client.execute(server, new HttpGet("/hello"), new BasicResponseHandler());
            return pool.getStats(new HttpRoute(server)).toString();
        }
    }
}
