package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import java.io.IOException;
import java.time.Duration;
import org.apache.hc.core5.http.HttpHost;

/** Gives one request a deadline of its own, and keeps the client's other settings. */
public final class RequestTimeouts {

    private RequestTimeouts() {}

    /** Returns why a call to a server that never answers failed. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client = HttpClients.createDefault()) {
            HttpGet request = new HttpGet("/hang");
            request.setConfig(RequestConfig.copy(client.getConfig())
                    .setCallTimeout(Duration.ofMillis(100))
                    .build());
            return client.execute(server, request, new BasicResponseHandler());
        } catch (CallTimeoutException e) {
            return e.toString();
        }
    }
}
