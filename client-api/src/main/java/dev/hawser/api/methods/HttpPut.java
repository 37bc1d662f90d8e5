package dev.hawser.api.methods;

import java.net.URI;

/** A PUT request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpPut extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpPut(String url) {
        super("PUT", url);
    }

    /** Creates a request for a URI. */
    public HttpPut(URI uri) {
        super("PUT", uri);
    }
}
