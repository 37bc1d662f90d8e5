package dev.hawser.protocol.internal.resilience;

import org.apache.hc.core5.http.HttpRequest;

/** Groups requests by the handler that is likely to serve them. */
final class Endpoints {

    /** With fewer digits beside other characters, a segment is a name such as {@code v2} or {@code oauth2}. */
    private static final int DIGITS_OF_AN_ID = 3;

    private Endpoints() {}

    /** Returns a hash of the method and the path. It leaves out the query, and the segments that look like an id. */
    static int of(HttpRequest request) {
        String path = request.getPath() == null ? "/" : request.getPath();
        int query = path.indexOf('?');
        int end = query < 0 ? path.length() : query;
        int hash = request.getMethod().hashCode();
        int segment = 0;
        int length = 0;
        int digits = 0;
        for (int i = 0; i <= end; i++) {
            char c = i < end ? path.charAt(i) : '/';
            if (c == '/') {
                boolean id = digits >= DIGITS_OF_AN_ID || (digits > 0 && digits == length);
                hash = 1_000_003 * hash + (id ? -1 : segment);
                segment = 0;
                length = 0;
                digits = 0;
            } else {
                segment = 31 * segment + c;
                length++;
                digits += c >= '0' && c <= '9' ? 1 : 0;
            }
        }
        return hash;
    }
}
