package dev.hawser.api;

/** A call was redirected too often, in a forbidden circle, or to a location that is no HTTP URL. */
public class RedirectException extends ClientProtocolException {

    /** Creates an exception with a message. */
    public RedirectException(String message) {
        super(message);
    }
}
