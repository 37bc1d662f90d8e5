package dev.hawser.protocol.cookie;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A {@code Set-Cookie} value as RFC 6265 section 5.2 reads it, before any rule about who may set it. */
final class SetCookie {

    private static final int MAX_PAIR_LENGTH = 4096;
    private static final int MAX_ATTRIBUTE_LENGTH = 1024;
    private static final Pattern SECONDS = Pattern.compile("-?\\d++");
    private static final BigInteger LONGEST_LIFE =
            BigInteger.valueOf(Duration.ofDays(365_000).toSeconds());

    final String name;
    final String value;

    /** In lower case and without its leading dot; empty if there is none. */
    String domain = "";

    @Nullable
    String path;

    boolean secure;
    boolean httpOnly;

    private @Nullable Instant expires;
    private @Nullable Duration maxAge;

    private SetCookie(String name, String value) {
        this.name = name;
        this.value = value;
    }

    /** Returns null if the header is to be ignored. */
    static @Nullable SetCookie parse(String header) {
        String[] parts = header.split(";", -1);
        int equals = parts[0].indexOf('=');
        if (equals < 0) {
            return null;
        }
        var cookie = new SetCookie(trim(parts[0].substring(0, equals)), trim(parts[0].substring(equals + 1)));
        if (cookie.name.isEmpty() || cookie.name.length() + cookie.value.length() > MAX_PAIR_LENGTH) {
            return null;
        }
        for (int i = 1; i < parts.length; i++) {
            String[] attribute = parts[i].split("=", 2);
            String value = attribute.length > 1 ? trim(attribute[1]) : "";
            if (value.length() <= MAX_ATTRIBUTE_LENGTH) {
                cookie.apply(trim(attribute[0]).toLowerCase(Locale.ROOT), value);
            }
        }
        return cookie;
    }

    @Nullable
    Instant expiry(Instant now) {
        return maxAge == null ? expires : maxAge.isZero() ? Instant.EPOCH : now.plus(maxAge);
    }

    private void apply(String attribute, String text) {
        switch (attribute) {
            case "expires" -> {
                Instant date = CookieDates.parse(text);
                expires = date != null ? date : expires;
            }
            case "max-age" -> {
                if (SECONDS.matcher(text).matches()) {
                    maxAge = Duration.ofSeconds(new BigInteger(text)
                            .max(BigInteger.ZERO)
                            .min(LONGEST_LIFE)
                            .longValue());
                }
            }
            case "domain" -> {
                if (!text.isEmpty()) {
                    domain = text.substring(text.startsWith(".") ? 1 : 0).toLowerCase(Locale.ROOT);
                }
            }
            case "path" -> path = text.startsWith("/") ? text : null;
            case "secure" -> secure = true;
            case "httponly" -> httpOnly = true;
            default -> {}
        }
    }

    /** Drops spaces and tabs alone: other white space is part of a value, or a reason to refuse it. */
    private static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static boolean isSpace(char c) {
        return c == ' ' || c == '\t';
    }
}
