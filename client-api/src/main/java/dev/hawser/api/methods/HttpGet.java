package dev.hawser.api.methods;

import java.net.URI;

/** A GET request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpGet extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpGet(String url) {
        super("GET", url);
    }

    /** Creates a request for a URI. */
    public HttpGet(URI uri) {
        super("GET", uri);
    }
}
