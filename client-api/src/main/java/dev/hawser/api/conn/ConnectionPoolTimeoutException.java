package dev.hawser.api.conn;

import java.io.InterruptedIOException;

/** No connection became free in time. Nothing was sent. */
public class ConnectionPoolTimeoutException extends InterruptedIOException {

    /** Creates an exception with a message. */
    public ConnectionPoolTimeoutException(String message) {
        super(message);
    }
}
