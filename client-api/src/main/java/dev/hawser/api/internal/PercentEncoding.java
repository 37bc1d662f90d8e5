package dev.hawser.api.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Encodes what may not stand in a part of a URL, and leaves all else byte for byte, existing escapes included. */
public enum PercentEncoding {
    USER_INFO("-._~!$&'()*+,;=:"),
    PATH("-._~!$&'()*+,;=:@/"),
    /** Also for fragments. Brackets stay, as {@code java.net.URI} and browsers leave them. */
    QUERY("-._~!$&'()*+,;=:@/?[]");

    private static final HexFormat ESCAPES = HexFormat.of().withPrefix("%").withUpperCase();

    @SuppressWarnings("ImmutableEnumChecker") // never written after construction
    private final boolean[] legal;

    PercentEncoding(String punctuation) {
        legal = Syntax.asciiSet(punctuation);
    }

    /**
     * Returns the text with illegal characters as UTF-8 escapes.
     *
     * @throws IllegalArgumentException for a control character or half a surrogate pair
     */
    public String encode(String text) {
        int i = legalUntil(text, 0);
        if (i == text.length()) {
            return text;
        }
        var out = new StringBuilder(text.length() + 16).append(text, 0, i);
        while (i < text.length()) {
            int c = text.codePointAt(i);
            if (c < ' ' || c == 0x7f || Character.getType(c) == Character.SURROGATE) {
                throw new IllegalArgumentException("The URL has the illegal character U+"
                        + HexFormat.of().withUpperCase().toHexDigits((char) c));
            }
            out.append(ESCAPES.formatHex(Character.toString(c).getBytes(UTF_8)));
            int next = i + Character.charCount(c);
            i = legalUntil(text, next);
            out.append(text, next, i);
        }
        return out.toString();
    }

    /** Returns whether {@link #encode} would leave the text as it is. */
    boolean allows(String text) {
        return legalUntil(text, 0) == text.length();
    }

    /** Returns the text with its escapes read as UTF-8. A plus stays a plus. */
    public static String decode(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] bytes = text.getBytes(UTF_8);
        String octets = new String(bytes, ISO_8859_1);
        int length = 0;
        int i = 0;
        while (i < octets.length()) {
            boolean escape = isEscape(octets, i);
            bytes[length++] = (byte) (escape ? HexFormat.fromHexDigits(octets, i + 1, i + 3) : octets.charAt(i));
            i += escape ? 3 : 1;
        }
        return new String(bytes, 0, length, UTF_8);
    }

    private int legalUntil(String text, int from) {
        for (int i = from; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= legal.length || !(legal[c] || isEscape(text, i))) {
                return i;
            }
        }
        return text.length();
    }

    private static boolean isEscape(String text, int i) {
        return text.charAt(i) == '%'
                && i + 2 < text.length()
                && HexFormat.isHexDigit(text.charAt(i + 1))
                && HexFormat.isHexDigit(text.charAt(i + 2));
    }
}
