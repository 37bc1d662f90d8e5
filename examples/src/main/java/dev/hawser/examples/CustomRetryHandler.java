package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.classic.HttpClients;
import dev.hawser.retry.DefaultHttpRequestRetryHandler;
import java.io.IOException;
import java.util.UUID;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.io.entity.StringEntity;

/** Retries a POST too, if it carries a key by which the server can tell a repeat. */
public final class CustomRetryHandler extends DefaultHttpRequestRetryHandler {

    @Override
    protected boolean handleAsIdempotent(HttpRequest request) {
        return request.containsHeader("Idempotency-Key") || super.handleAsIdempotent(request);
    }

    /** Returns the reply to a POST whose first attempt is dropped. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client =
                HttpClients.custom().setRetryHandler(new CustomRetryHandler()).build()) {
            HttpPost order = new HttpPost("/drop-once");
            order.setHeader("Idempotency-Key", UUID.randomUUID());
            order.setEntity(new StringEntity("one anchor"));
            return client.execute(server, order, new BasicResponseHandler());
        }
    }
}
