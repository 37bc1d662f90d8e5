package dev.hawser.api.methods;

import java.net.URI;

/** A TRACE request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpTrace extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpTrace(String url) {
        super("TRACE", url);
    }

    /** Creates a request for a URI. */
    public HttpTrace(URI uri) {
        super("TRACE", uri);
    }
}
