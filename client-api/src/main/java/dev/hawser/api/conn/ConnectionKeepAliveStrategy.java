package dev.hawser.api.conn;

import java.time.Duration;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** Decides how long a connection may idle after a response. Implementations must be thread-safe. */
@FunctionalInterface
public interface ConnectionKeepAliveStrategy {

    /** Returns how long the connection may idle and still be reused: null for no limit of its own, zero for no reuse. */
    @Nullable
    Duration getKeepAliveDuration(HttpResponse response, HttpContext context);
}
