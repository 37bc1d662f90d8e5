package dev.hawser.async;

/** Makes non-blocking clients. A client is thread-safe and owns a pool and a few threads, so make one, share it, and close it at the end. */
public final class HttpAsyncClients {

    private HttpAsyncClients() {}

    /** Starts a client with settings of its own. */
    public static HttpAsyncClientBuilder custom() {
        return HttpAsyncClientBuilder.create();
    }

    /** Returns a client with the defaults. */
    public static CloseableHttpAsyncClient createDefault() {
        return custom().build();
    }

    /** Returns a client that {@linkplain HttpAsyncClientBuilder#useSystemProperties() honours} the JVM's and the environment's settings. */
    public static CloseableHttpAsyncClient createSystem() {
        return custom().useSystemProperties().build();
    }
}
