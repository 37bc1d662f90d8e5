package dev.hawser.api;

import org.jspecify.annotations.Nullable;

/** A request would have been retried, but its body can be read only once. The cause is the attempt's failure. */
public class NonRepeatableRequestException extends ClientProtocolException {

    /** Creates an exception with a message and the failure that called for the retry. */
    public NonRepeatableRequestException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
