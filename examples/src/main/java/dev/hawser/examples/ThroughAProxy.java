package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import java.io.IOException;
import org.apache.hc.core5.http.HttpHost;

/** Sends every call through a proxy, with a password in case it asks. */
public final class ThroughAProxy {

    private ThroughAProxy() {}

    /** Returns the request as the proxy saw it. */
    public static String run(HttpHost proxy) throws IOException {
        var credentials = new BasicCredentialsProvider();
        credentials.setCredentials(
                new AuthScope(proxy), new UsernamePasswordCredentials("service", "example".toCharArray()));

        try (CloseableHttpClient client = HttpClients.custom()
                .setProxy(proxy)
                .setDefaultCredentialsProvider(credentials)
                .build()) {
            return client.execute(new HttpGet("http://origin.example/echo"), new BasicResponseHandler());
        }
    }
}
