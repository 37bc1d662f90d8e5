package dev.hawser.api.methods;

import java.net.URI;

/** An OPTIONS request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpOptions extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpOptions(String url) {
        super("OPTIONS", url);
    }

    /** Creates a request for a URI. */
    public HttpOptions(URI uri) {
        super("OPTIONS", uri);
    }
}
