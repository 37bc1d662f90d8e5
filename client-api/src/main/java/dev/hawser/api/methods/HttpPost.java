package dev.hawser.api.methods;

import java.net.URI;

/** A POST request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpPost extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpPost(String url) {
        super("POST", url);
    }

    /** Creates a request for a URI. */
    public HttpPost(URI uri) {
        super("POST", uri);
    }
}
