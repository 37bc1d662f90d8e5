package dev.hawser.jmh.speed;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.methods.HttpGet;
import org.apache.http.client.methods.HttpPost;
import org.apache.http.client.methods.HttpPut;
import org.apache.http.client.methods.HttpUriRequest;
import org.apache.http.config.RegistryBuilder;
import org.apache.http.conn.socket.ConnectionSocketFactory;
import org.apache.http.conn.socket.PlainConnectionSocketFactory;
import org.apache.http.entity.ByteArrayEntity;
import org.apache.http.entity.ContentType;
import org.apache.http.entity.FileEntity;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClients;
import org.apache.http.impl.conn.PoolingHttpClientConnectionManager;
import org.apache.http.protocol.HttpContext;

/** Apache HttpClient 4.5. */
final class Httpclient4Client implements Client {

    private final CloseableHttpClient client;

    private Httpclient4Client(PoolingHttpClientConnectionManager pool, int connections) {
        pool.setDefaultMaxPerRoute(connections);
        pool.setMaxTotal(connections);
        client = HttpClients.custom()
                .setConnectionManager(pool)
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setSocketTimeout((int) READ_TIMEOUT.toMillis())
                        .build())
                .build();
    }

    static Client overSockets(int connections) {
        return new Httpclient4Client(new PoolingHttpClientConnectionManager(), connections);
    }

    static Client inMemory(int connections) {
        var sockets = new PlainConnectionSocketFactory() {
            @Override
            public Socket createSocket(HttpContext context) {
                return new MemorySocket();
            }
        };
        var schemes = RegistryBuilder.<ConnectionSocketFactory>create()
                .register("http", sockets)
                .build();
        return new Httpclient4Client(new PoolingHttpClientConnectionManager(schemes), connections);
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

    private long send(HttpUriRequest request, byte[] buffer) throws IOException {
        return client.execute(
                request,
                response -> Client.consume(
                        response.getStatusLine().getStatusCode(),
                        response.getEntity().getContent(),
                        buffer));
    }

    @Override
    public void close() throws IOException {
        client.close();
    }
}
