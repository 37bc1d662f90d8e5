package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.classic.HttpClients;
import dev.hawser.retry.DefaultServiceUnavailableRetryStrategy;
import java.io.IOException;
import org.apache.hc.core5.http.HttpHost;

/** Halves a route's limit when its server is busy, and retries after the wait that the server asks for. */
public final class BackingOff {

    private BackingOff() {}

    /** Returns what the client did about a 503. */
    public static String run(HttpHost server) throws IOException {
        var report = new StringBuilder();
        // enableOverloadProtection() picks the recommended policies instead.
        try (CloseableHttpClient client = HttpClients.custom()
                .setBackoffManagerFactory(AIMDBackoffManager::new)
                .setServiceUnavailableRetryStrategy(new DefaultServiceUnavailableRetryStrategy())
                .addEventListener(event -> {
                    if (event instanceof HttpEvent.LimitChanged limit) {
                        report.append("limit " + limit.from() + " -> " + limit.to() + ", then ");
                    }
                })
                .build()) {
            String reply = client.execute(server, new HttpGet("/busy-once"), new BasicResponseHandler());
            return report + reply;
        }
    }
}
