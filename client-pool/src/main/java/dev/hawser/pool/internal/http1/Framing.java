package dev.hawser.pool.internal.http1;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.internal.Text;
import java.util.Objects;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHeaders;

/**
 * How the end of a message's body is found, by RFC 9112 section 6.3.
 *
 * @param length a number of bytes, {@link #CHUNKED} or {@link #UNSTATED}
 * @param doubtful whether another reader could find another end, so that the connection must not be reused
 */
record Framing(long length, boolean doubtful) {

    static final long CHUNKED = -1;
    static final long UNSTATED = -2;

    private static final Framing NONE = new Framing(UNSTATED, false);

    /** Reads the framing headers, and refuses those that have no single meaning. */
    static Framing of(Header[] headers, String message) throws ClientProtocolException {
        boolean encoded = false;
        boolean chunked = false;
        for (Header header : headers) {
            if (header.getName().equalsIgnoreCase(HttpHeaders.TRANSFER_ENCODING)) {
                encoded = true;
                chunked = isChunked(Objects.toString(header.getValue(), ""), chunked, message);
            }
        }
        long length = UNSTATED;
        for (Header header : headers) {
            if (header.getName().equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH)) {
                if (chunked) {
                    return new Framing(CHUNKED, true);
                }
                length = parseLengths(Objects.toString(header.getValue(), ""), length, message);
            }
        }
        if (chunked) {
            return new Framing(CHUNKED, false);
        }
        return length == UNSTATED && !encoded ? NONE : new Framing(length, encoded);
    }

    private static boolean isChunked(String codings, boolean already, String message) throws ClientProtocolException {
        boolean chunked = already;
        for (String element : codings.split(",")) {
            String coding = element.trim();
            if (coding.equalsIgnoreCase("chunked") && !chunked) {
                chunked = true;
            } else if (!coding.isEmpty() && (chunked || !coding.equalsIgnoreCase("identity"))) {
                throw new ClientProtocolException("The " + message + " has the Transfer-Encoding \""
                        + Text.printable(codings) + "\", but only a single \"chunked\" is supported");
            }
        }
        return chunked;
    }

    /** Accepts a list of equal values, as a proxy that repeats the header leaves behind. */
    private static long parseLengths(String values, long earlier, String message) throws ClientProtocolException {
        int comma = values.indexOf(',');
        if (comma < 0) {
            return parseLength(values, earlier, message);
        }
        long length = earlier;
        for (String value : values.split(",", -1)) {
            length = parseLength(value.trim(), length, message);
        }
        return length;
    }

    private static long parseLength(String digits, long earlier, String message) throws ClientProtocolException {
        long length = digits.isEmpty() ? -1 : 0;
        for (int i = 0; i < digits.length() && length >= 0; i++) {
            int digit = digits.charAt(i) - '0';
            length = digit < 0 || digit > 9 || length > (Long.MAX_VALUE - digit) / 10 ? -1 : length * 10 + digit;
        }
        if (length < 0) {
            throw new ClientProtocolException(
                    "The " + message + " has the invalid Content-Length \"" + Text.printable(digits) + "\"");
        }
        if (earlier != UNSTATED && earlier != length) {
            throw new ClientProtocolException(
                    "The " + message + " has two values of Content-Length, " + earlier + " and " + length);
        }
        return length;
    }
}
