package dev.hawser.consumers.backoff;

import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.routing.HttpRoute;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.io.ModalCloseable;
import org.apache.hc.core5.pool.StrictConnPool;

/** Backs off httpcore5's own pool, with client-backoff alone. */
public final class Main {

    private Main() {}

    /** Prints the limit after a backoff. */
    public static void main(String[] args) {
        try (var pool = new StrictConnPool<HttpRoute, ModalCloseable>(10, 10)) {
            var route = new HttpRoute(new HttpHost("service.example"));
            new AIMDBackoffManager(pool).backOff(route);
            System.out.println("limit " + pool.getMaxPerRoute(route));
        }
    }
}
