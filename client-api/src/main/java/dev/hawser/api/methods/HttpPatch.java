package dev.hawser.api.methods;

import java.net.URI;

/** A PATCH request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpPatch extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpPatch(String url) {
        super("PATCH", url);
    }

    /** Creates a request for a URI. */
    public HttpPatch(URI uri) {
        super("PATCH", uri);
    }
}
