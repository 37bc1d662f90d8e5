package dev.hawser.api.conn;

import java.io.InterruptedIOException;

/** A connection was not set up in time: name lookup, TCP, tunnels and TLS together. */
public class ConnectTimeoutException extends InterruptedIOException {

    /** Creates an exception with a message. */
    public ConnectTimeoutException(String message) {
        super(message);
    }
}
