package dev.hawser.api.internal;

import java.util.HexFormat;
import org.apache.hc.core5.http.HttpRequest;

/** Makes text from users and servers safe to show. */
public final class Text {

    private static final int LONGEST = 200;

    private Text() {}

    /** Escapes control characters and line separators and cuts long text, so that it stays one line of a message. */
    public static String printable(String text) {
        return text.length() > LONGEST ? escape(text.substring(0, LONGEST)) + "..." : escape(text);
    }

    /** Returns a request's method and URL without user info and query, which may hold secrets. */
    public static String describe(HttpRequest request) {
        try {
            return printable(request.getMethod() + " " + Url.of(request));
        } catch (IllegalArgumentException e) {
            return printable(request.getMethod() + " (an illegal URL)");
        }
    }

    /** Escapes control characters and line separators. */
    public static String escape(String text) {
        var out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '\r' -> out.append("\\r");
                case '\n' -> out.append("\\n");
                case '\t' -> out.append("\\t");
                default -> {
                    if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029) {
                        out.append("\\u").append(HexFormat.of().toHexDigits(c));
                    } else {
                        out.append(c);
                    }
                }
            }
        }
        return out.toString();
    }
}
