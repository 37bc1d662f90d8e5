package dev.hawser.async.internal.http;

import java.util.Set;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.message.MessageSupport;
import org.jspecify.annotations.Nullable;

/** What a response head says of its body. The length is -1 if it is not known. */
public record BodyDetails(HttpResponse head, long length, boolean chunked) implements EntityDetails {

    @Override
    public long getContentLength() {
        return length;
    }

    @Override
    public @Nullable String getContentType() {
        return valueOf(HttpHeaders.CONTENT_TYPE);
    }

    @Override
    public @Nullable String getContentEncoding() {
        return valueOf(HttpHeaders.CONTENT_ENCODING);
    }

    @Override
    public boolean isChunked() {
        return chunked;
    }

    @Override
    public Set<String> getTrailerNames() {
        return head.containsHeader(HttpHeaders.TRAILER)
                ? MessageSupport.parseTokens(head.getFirstHeader(HttpHeaders.TRAILER))
                : Set.of();
    }

    private @Nullable String valueOf(String name) {
        Header header = head.getFirstHeader(name);
        return header == null ? null : header.getValue();
    }
}
