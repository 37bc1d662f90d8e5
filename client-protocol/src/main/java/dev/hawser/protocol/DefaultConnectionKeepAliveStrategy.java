package dev.hawser.protocol;

import dev.hawser.api.conn.ConnectionKeepAliveStrategy;
import java.time.Duration;
import java.util.Iterator;
import org.apache.hc.core5.http.HeaderElement;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.message.MessageSupport;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** Goes by the response's {@code Keep-Alive: timeout=} if it has a valid one, and otherwise sets no limit. Stateless. */
public class DefaultConnectionKeepAliveStrategy implements ConnectionKeepAliveStrategy {

    /** A shared instance. */
    public static final DefaultConnectionKeepAliveStrategy INSTANCE = new DefaultConnectionKeepAliveStrategy();

    /** Creates a strategy; needed only by subclasses. */
    public DefaultConnectionKeepAliveStrategy() {}

    @Override
    public @Nullable Duration getKeepAliveDuration(HttpResponse response, HttpContext context) {
        if (!response.containsHeader(HttpHeaders.KEEP_ALIVE)) {
            return null;
        }
        Iterator<HeaderElement> elements = MessageSupport.iterate(response, HttpHeaders.KEEP_ALIVE);
        while (elements.hasNext()) {
            HeaderElement element = elements.next();
            if (element.getName().equalsIgnoreCase("timeout") && element.getValue() != null) {
                try {
                    return Duration.ofSeconds(Integer.toUnsignedLong(Integer.parseUnsignedInt(element.getValue())));
                } catch (NumberFormatException e) {
                    // The header is only a hint, so a garbled one is no reason to fail the call.
                }
            }
        }
        return null;
    }
}
