package dev.hawser.api.conn;

import dev.hawser.api.ClientProtocolException;

/** The {@link AddressFilter} refused every address of a host, so nothing was dialled. */
public class AddressRefusedException extends ClientProtocolException {

    /** Creates an exception with a message. */
    public AddressRefusedException(String message) {
        super(message);
    }
}
