package dev.hawser.jmh.speed;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.classic.methods.HttpPut;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.DefaultHttpClientConnectionOperator;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.FileEntity;
import org.apache.hc.core5.util.Timeout;

/** Apache HttpClient 5's classic client. */
final class Httpclient5Client implements Client {

    private final CloseableHttpClient client;

    private Httpclient5Client(PoolingHttpClientConnectionManager pool, int connections) {
        pool.setDefaultMaxPerRoute(connections);
        pool.setMaxTotal(connections);
        pool.setDefaultConnectionConfig(ConnectionConfig.custom()
                .setSocketTimeout(Timeout.of(READ_TIMEOUT))
                .build());
        client = HttpClients.custom().setConnectionManager(pool).build();
    }

    static Client overSockets(int connections) {
        return new Httpclient5Client(
                PoolingHttpClientConnectionManagerBuilder.create().build(), connections);
    }

    static Client inMemory(int connections) {
        var operator = new DefaultHttpClientConnectionOperator(proxy -> new MemorySocket(), null, null, scheme -> null);
        return new Httpclient5Client(
                new PoolingHttpClientConnectionManager(operator, null, null, null, null), connections);
    }

    @Override
    public long get(String url, byte[] buffer) throws IOException {
        return send(new HttpGet(url), buffer);
    }

    @Override
    public long post(String url, byte[] body, byte[] buffer) throws IOException {
        var request = new HttpPost(url);
        request.setEntity(new ByteArrayEntity(body, ContentType.APPLICATION_OCTET_STREAM));
        return send(request, buffer);
    }

    @Override
    public long put(String url, Path file, byte[] buffer) throws IOException {
        var request = new HttpPut(url);
        request.setEntity(new FileEntity(file.toFile(), ContentType.APPLICATION_OCTET_STREAM));
        return send(request, buffer);
    }

    private long send(ClassicHttpRequest request, byte[] buffer) throws IOException {
        return client.execute(
                request,
                response ->
                        Client.consume(response.getCode(), response.getEntity().getContent(), buffer));
    }

    @Override
    public void close() throws IOException {
        client.close();
    }
}
