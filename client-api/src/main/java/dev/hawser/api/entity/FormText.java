package dev.hawser.api.entity;

import dev.hawser.api.internal.Text;
import java.nio.charset.Charset;
import java.util.HexFormat;

/** Turns the text of a form into bytes without losing any of it. */
final class FormText {

    private FormText() {}

    /** Refuses text that would be sent with question marks in it. The error does not show it, since it may be a secret. */
    static void checkEncodable(String field, String text, Charset charset) {
        if (!charset.newEncoder().canEncode(text)) {
            throw new IllegalArgumentException(
                    "The " + describe(field) + " has a character that " + charset + " cannot encode");
        }
    }

    static byte[] encode(String field, String text, Charset charset) {
        checkEncodable(field, text, charset);
        return text.getBytes(charset);
    }

    /**
     * Quotes a field or file name as browsers do. It also doubles a backslash, which for most servers would otherwise
     * escape the closing quote.
     */
    static String quote(String name) {
        var out = new StringBuilder("\"");
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (c == '"' || c < ' ' || c == 0x7f) {
                out.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
            } else if (c == '\\') {
                out.append("\\\\");
            } else {
                out.append(c);
            }
        }
        return out.append('"').toString();
    }

    static String describe(String field) {
        return "form field \"" + Text.printable(field) + '"';
    }
}
