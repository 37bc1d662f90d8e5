package dev.hawser.api.internal;

import dev.hawser.api.ClientProtocolException;
import java.util.HexFormat;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** The characters that HTTP allows in each part of a message. Nothing is sent that fails these checks. */
public final class Syntax {

    private static final boolean[] TOKEN = asciiSet("!#$%&'*+-.^_`|~");

    private Syntax() {}

    /** Returns a table of the ASCII letters and digits and {@code punctuation}. */
    static boolean[] asciiSet(String punctuation) {
        var set = new boolean[128];
        for (char c = 0; c < set.length; c++) {
            set[c] = Character.isLetterOrDigit(c) || punctuation.indexOf(c) >= 0;
        }
        return set;
    }

    /** Returns whether {@code c} may be in a method or header name. */
    public static boolean isTokenChar(int c) {
        return c >= 0 && c < TOKEN.length && TOKEN[c];
    }

    /** Checks the method, target and headers of a request. */
    public static void checkRequest(HttpRequest request, Header[] headers) throws ClientProtocolException {
        checkToken(request.getMethod(), "method");
        String target = request.getRequestUri();
        if (target == null || target.isEmpty()) {
            throw new ClientProtocolException("The request has no target");
        }
        for (int i = 0; i < target.length(); i++) {
            char c = target.charAt(i);
            if (c <= ' ' || c >= 0x7f) {
                throw illegal("request target", c, i);
            }
        }
        for (Header header : headers) {
            checkHeader(header);
        }
    }

    /** Checks a header or trailer. The error does not show the value, which may be a secret. */
    public static void checkHeader(Header header) throws ClientProtocolException {
        checkToken(header.getName(), "header name");
        String value = header.getValue();
        for (int i = 0; value != null && i < value.length(); i++) {
            char c = value.charAt(i);
            if ((c < ' ' && c != '\t') || c == 0x7f) {
                throw illegal("value of header " + header.getName(), c, i);
            }
        }
    }

    private static void checkToken(@Nullable String token, String what) throws ClientProtocolException {
        if (token == null || token.isEmpty()) {
            throw new ClientProtocolException("The " + what + " is empty");
        }
        for (int i = 0; i < token.length(); i++) {
            if (!isTokenChar(token.charAt(i))) {
                // What follows is left out: a whole "Authorization: ..." line may have been given as the name.
                throw illegal(
                        what + " that begins \"" + Text.printable(token.substring(0, i)) + "\"", token.charAt(i), i);
            }
        }
    }

    private static ClientProtocolException illegal(String what, char c, int index) {
        return new ClientProtocolException("The " + what + " has the illegal character U+"
                + HexFormat.of().withUpperCase().toHexDigits(c) + " at index " + index);
    }
}
