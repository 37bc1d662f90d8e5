package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import java.io.IOException;
import org.apache.hc.core5.http.HttpHost;

/** Interceptors that take a value from the caller and leave one behind, through the context. */
public final class SharedContext {

    private SharedContext() {}

    /** Returns the trace id as the server saw it. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client = HttpClients.custom()
                .addRequestInterceptorLast(
                        (request, body, context) -> request.setHeader("X-Trace", context.getAttribute("trace")))
                .addResponseInterceptorLast(
                        (response, body, context) -> context.setAttribute("seen", response.getFirstHeader("X-Trace")))
                .build()) {
            HttpClientContext context = HttpClientContext.create();
            context.setAttribute("trace", "7f3a");
            client.execute(server, new HttpGet("/echo"), new BasicResponseHandler(), context);
            return String.valueOf(context.getAttribute("seen"));
        }
    }
}
