package dev.hawser.api.methods;

import java.net.URI;

/** A HEAD request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpHead extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpHead(String url) {
        super("HEAD", url);
    }

    /** Creates a request for a URI. */
    public HttpHead(URI uri) {
        super("HEAD", uri);
    }
}
