package dev.hawser.jmh.speed;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;

/** The JDK's client, held to HTTP/1.1. It has no limit on connections, and its timeout covers only the head. */
final class JdkClient implements Client {

    static {
        // Java 17's pool can close a connection that it has just lent out.
        // A GET is then sent again, and now a POST is too.
        System.setProperty("jdk.httpclient.enableAllMethodRetry", "true");
    }

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @Override
    public long get(String url, byte[] buffer) throws IOException, InterruptedException {
        return send(to(url), buffer);
    }

    @Override
    public long post(String url, byte[] body, byte[] buffer) throws IOException, InterruptedException {
        return send(withBytes(url).POST(BodyPublishers.ofByteArray(body)), buffer);
    }

    @Override
    public long put(String url, Path file, byte[] buffer) throws IOException, InterruptedException {
        return send(withBytes(url).PUT(BodyPublishers.ofFile(file)), buffer);
    }

    private static HttpRequest.Builder to(String url) {
        return HttpRequest.newBuilder(URI.create(url)).timeout(READ_TIMEOUT);
    }

    private static HttpRequest.Builder withBytes(String url) {
        return to(url).header("Content-Type", "application/octet-stream");
    }

    private long send(HttpRequest.Builder request, byte[] buffer) throws IOException, InterruptedException {
        HttpResponse<InputStream> response = client.send(request.build(), BodyHandlers.ofInputStream());
        return Client.consume(response.statusCode(), response.body(), buffer);
    }

    /** Java 17's client cannot be closed. */
    @Override
    public void close() {}
}
