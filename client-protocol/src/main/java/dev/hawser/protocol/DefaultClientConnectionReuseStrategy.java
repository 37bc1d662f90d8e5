package dev.hawser.protocol;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ConnectionReuseStrategy;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HeaderElements;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.ProtocolVersion;
import org.apache.hc.core5.http.message.MessageSupport;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/**
 * Reuses a connection unless either side said {@code Connection: close}, an HTTP/1.0 message did not ask to keep it, or
 * the end of the response is in doubt. {@code Proxy-Connection} counts where {@code Connection} is absent. Stateless.
 */
public class DefaultClientConnectionReuseStrategy implements ConnectionReuseStrategy {

    /** A shared instance. */
    public static final DefaultClientConnectionReuseStrategy INSTANCE = new DefaultClientConnectionReuseStrategy();

    /** Creates a strategy; needed only by subclasses. */
    public DefaultClientConnectionReuseStrategy() {}

    @Override
    public boolean keepAlive(@Nullable HttpRequest request, HttpResponse response, @Nullable HttpContext context) {
        Header[] headers = response.getHeaders();
        return (request == null || wantsToPersist(request.getHeaders(), request.getVersion()))
                && wantsToPersist(headers, response.getVersion())
                && hasCertainEnd(request, response, headers);
    }

    private static boolean wantsToPersist(Header[] headers, @Nullable ProtocolVersion version) {
        String options = join(headers, HttpHeaders.CONNECTION);
        if (options == null) {
            options = join(headers, HttpHeaders.PROXY_CONNECTION);
        }
        if (hasToken(options, HeaderElements.CLOSE)) {
            return false;
        }
        return version == null
                || !version.lessEquals(HttpVersion.HTTP_1_0)
                || hasToken(options, HeaderElements.KEEP_ALIVE);
    }

    private static boolean hasCertainEnd(@Nullable HttpRequest request, HttpResponse response, Header[] headers) {
        String encoding = join(headers, HttpHeaders.TRANSFER_ENCODING);
        String length = join(headers, HttpHeaders.CONTENT_LENGTH);
        if (response.getCode() == HttpStatus.SC_NO_CONTENT) {
            return encoding == null && (length == null || length.equals("0"));
        }
        if (!MessageSupport.canResponseHaveBody(request == null ? null : request.getMethod(), response)) {
            return true;
        }
        if (encoding != null) {
            return length == null && encoding.equalsIgnoreCase(HeaderElements.CHUNKED_ENCODING);
        }
        return length != null && isOneNumber(length);
    }

    private static boolean isOneNumber(String list) {
        if (list.indexOf(',') >= 0) {
            List<String> distinct =
                    Stream.of(list.split(",", -1)).map(String::trim).distinct().toList();
            return distinct.size() == 1 && isOneNumber(distinct.get(0));
        }
        for (int i = 0; i < list.length(); i++) {
            if (list.charAt(i) < '0' || list.charAt(i) > '9') {
                return false;
            }
        }
        return !list.isEmpty();
    }

    private static @Nullable String join(Header[] headers, String name) {
        String joined = null;
        for (Header header : headers) {
            if (header.getName().equalsIgnoreCase(name)) {
                String value = Objects.toString(header.getValue(), "").trim();
                joined = joined == null ? value : joined + ',' + value;
            }
        }
        return joined;
    }

    private static boolean hasToken(@Nullable String list, String token) {
        if (list == null || list.indexOf(',') < 0) {
            return token.equalsIgnoreCase(list);
        }
        return Stream.of(list.split(",")).anyMatch(element -> element.trim().equalsIgnoreCase(token));
    }
}
