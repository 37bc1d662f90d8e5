package dev.hawser.routing;

import org.apache.hc.core5.http.ProtocolException;

/** A host has a scheme that the client cannot speak. */
public class UnsupportedSchemeException extends ProtocolException {
    private static final long serialVersionUID = 1L;

    /** Creates an exception whose message should name the scheme. */
    public UnsupportedSchemeException(String message) {
        super(message);
    }
}
