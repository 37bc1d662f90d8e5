package dev.hawser.pool.http;

import static java.util.Objects.requireNonNull;

import dev.hawser.routing.HttpRoute;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hc.core5.http.HttpHost;

/**
 * A setting with a default and exceptions for some hosts. Thread-safe.
 *
 * @param <T> the setting's type
 */
final class PerHost<T> {

    private final Map<HttpHost, T> exceptions = new ConcurrentHashMap<>();
    private volatile T fallback;

    PerHost(T fallback) {
        this.fallback = fallback;
    }

    T getDefault() {
        return fallback;
    }

    void setDefault(T value) {
        fallback = requireNonNull(value, "config");
    }

    T get(HttpHost host) {
        return exceptions.isEmpty() ? fallback : exceptions.getOrDefault(normalize(host), fallback);
    }

    void set(HttpHost host, T value) {
        exceptions.put(normalize(host), requireNonNull(value, "config"));
    }

    /** Routes fill in default ports and give a name one spelling. */
    private static HttpHost normalize(HttpHost host) {
        return new HttpRoute(host).getTargetHost();
    }
}
