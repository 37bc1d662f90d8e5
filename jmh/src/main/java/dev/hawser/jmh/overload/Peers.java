package dev.hawser.jmh.overload;

import java.net.Proxy;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import org.apache.hc.client5.http.HttpRoute;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.AIMDBackoffManager;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.DefaultBackoffStrategy;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.util.Timeout;

/** The other clients, with Hawser's pool size and timeouts where they have such settings, and otherwise their defaults. */
final class Peers {

    private Peers() {}

    static Contender.Client httpclient5(boolean aimd) {
        var pool = new PoolingHttpClientConnectionManager();
        pool.setDefaultMaxPerRoute(Scenario.POOL_SIZE);
        pool.setMaxTotal(2 * Scenario.POOL_SIZE);
        HttpClientBuilder builder = HttpClientBuilder.create()
                .setConnectionManager(pool)
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setConnectionRequestTimeout(Timeout.of(Scenario.LEASE_TIMEOUT))
                        .setResponseTimeout(Timeout.of(Scenario.IO_TIMEOUT))
                        .build());
        if (aimd) {
            var manager = new AIMDBackoffManager(pool);
            manager.setPerHostConnectionCap(Scenario.POOL_SIZE);
            builder.setBackoffManager(manager).setConnectionBackoffStrategy(new DefaultBackoffStrategy());
        }
        CloseableHttpClient client = builder.build();
        return new Contender.Client(
                uri -> client.execute(new HttpGet(uri), Contender::drain),
                uri -> pool.getMaxPerRoute(new HttpRoute(HttpHost.create(uri))),
                client);
    }

    static Contender.Client okHttp() {
        var pool = new ConnectionPool(Scenario.POOL_SIZE, 5, TimeUnit.MINUTES);
        OkHttpClient client = new OkHttpClient.Builder()
                .connectionPool(pool)
                .proxy(Proxy.NO_PROXY)
                .readTimeout(Scenario.IO_TIMEOUT)
                .build();
        Contender.Get get = uri -> {
            try (Response response = client.newCall(
                            new Request.Builder().url(uri.toString()).build())
                    .execute()) {
                response.body().bytes();
                return response.code();
            }
        };
        return new Contender.Client(get, null, pool::evictAll);
    }
}
