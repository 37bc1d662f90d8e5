package dev.hawser.api;

import dev.hawser.api.internal.Text;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A response handler met a status that it does not accept. */
public class HttpResponseException extends ClientProtocolException {

    private final int statusCode;
    private final String reasonPhrase;

    /** Creates an exception for a status line. */
    public HttpResponseException(int statusCode, @Nullable String reasonPhrase) {
        super(("The server answered " + statusCode + " " + Text.printable(Objects.toString(reasonPhrase, ""))).strip());
        this.statusCode = statusCode;
        this.reasonPhrase = Objects.toString(reasonPhrase, "");
    }

    /** Returns the status of the response. */
    public int getStatusCode() {
        return statusCode;
    }

    /** Returns the reason phrase of the response, which may be empty. */
    public String getReasonPhrase() {
        return reasonPhrase;
    }
}
