package dev.hawser.classic;

import dev.hawser.api.CloseableHttpClient;

/** Makes blocking clients. A client is thread-safe and owns a pool, so make one, share it, and close it at the end. */
public final class HttpClients {

    private HttpClients() {}

    /** Starts a client with settings of its own. */
    public static HttpClientBuilder custom() {
        return HttpClientBuilder.create();
    }

    /** Returns a client with the defaults. */
    public static CloseableHttpClient createDefault() {
        return custom().build();
    }

    /** Returns a client that {@linkplain HttpClientBuilder#useSystemProperties() honours} the JVM's and the environment's settings. */
    public static CloseableHttpClient createSystem() {
        return custom().useSystemProperties().build();
    }
}
