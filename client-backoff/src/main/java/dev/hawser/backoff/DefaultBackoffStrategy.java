package dev.hawser.backoff;

import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.conn.ConnectTimeoutException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;

/** Backs off on failures to connect, socket and call timeouts, 429 and 503. Immutable. */
public class DefaultBackoffStrategy implements ConnectionBackoffStrategy {

    /** Creates the strategy. */
    public DefaultBackoffStrategy() {}

    @Override
    public boolean shouldBackoff(Throwable failure) {
        return failure instanceof ConnectException
                || failure instanceof NoRouteToHostException
                || failure instanceof ConnectTimeoutException
                || failure instanceof SocketTimeoutException
                || failure instanceof CallTimeoutException;
    }

    @Override
    public boolean shouldBackoff(HttpResponse response) {
        int status = response.getCode();
        return status == HttpStatus.SC_TOO_MANY_REQUESTS || status == HttpStatus.SC_SERVICE_UNAVAILABLE;
    }
}
