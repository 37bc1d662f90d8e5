package dev.hawser.api.methods;

import java.net.URI;

/** A DELETE request. See {@link HttpUriRequestBase} for how URLs are read, and for thread safety. */
public class HttpDelete extends HttpUriRequestBase {

    /** Creates a request for a URL. */
    public HttpDelete(String url) {
        super("DELETE", url);
    }

    /** Creates a request for a URI. */
    public HttpDelete(URI uri) {
        super("DELETE", uri);
    }
}
