package dev.hawser.api;

import java.io.InterruptedIOException;

/** A call was ended by an abort, an interrupt, or the closing of its client. */
public class RequestAbortedException extends InterruptedIOException {

    /** Creates an exception with a message. */
    public RequestAbortedException(String message) {
        super(message);
    }
}
