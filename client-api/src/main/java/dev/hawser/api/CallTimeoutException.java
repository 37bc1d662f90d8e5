package dev.hawser.api;

import java.io.InterruptedIOException;

/** A call outlasted {@link RequestConfig#getCallTimeout()}. */
public class CallTimeoutException extends InterruptedIOException {

    /** Creates an exception with a message. */
    public CallTimeoutException(String message) {
        super(message);
    }
}
