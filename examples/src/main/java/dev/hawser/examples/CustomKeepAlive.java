package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.conn.ConnectionKeepAliveStrategy;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.DefaultConnectionKeepAliveStrategy;
import java.io.IOException;
import java.time.Duration;
import org.apache.hc.core5.http.HttpHost;

/** Goes by the server's {@code Keep-Alive} header, and assumes five seconds where there is none. */
public final class CustomKeepAlive {

    private CustomKeepAlive() {}

    /** Returns how long the connection of a call was kept for. */
    public static String run(HttpHost server) throws IOException {
        ConnectionKeepAliveStrategy atMostFiveUnlessTold = (response, context) -> {
            Duration told = DefaultConnectionKeepAliveStrategy.INSTANCE.getKeepAliveDuration(response, context);
            Duration chosen = told != null ? told : Duration.ofSeconds(5);
            context.setAttribute("keepAlive", chosen);
            return chosen;
        };

        try (CloseableHttpClient client =
                HttpClients.custom().setKeepAliveStrategy(atMostFiveUnlessTold).build()) {
            HttpClientContext context = HttpClientContext.create();
            client.execute(server, new HttpGet("/hello"), new BasicResponseHandler(), context);
            return "kept for " + context.getAttribute("keepAlive");
        }
    }
}
