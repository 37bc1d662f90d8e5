package dev.hawser.protocol.internal.log;

import dev.hawser.api.internal.Url;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpRequest;

/** Takes the secrets out of what is about to be logged. It knows a secret by its place or name, and errs towards hiding. */
enum Redactor {
    HIDING,
    REVEALING;

    /** Legal in a URL, a header and a shell word. */
    static final String MARK = "REDACTED";

    private static final Pattern SECRET_WORD = Pattern.compile(
            "auth|bearer|cookie|token|secret|key|pass|pwd|otp|session|signature|credential|assertion|jwt|[cx]srf",
            Pattern.CASE_INSENSITIVE);
    private static final Set<String> HARMLESS_HEADERS =
            Set.of("www-authenticate", "proxy-authenticate", "idempotency-key", "access-control-allow-credentials");
    private static final Pattern URL_HEADER = Pattern.compile("location|refer|link|refresh|ur[il]|path");
    private static final Pattern AUTH_SCHEME = Pattern.compile("(?i)(Basic|Bearer|Digest|Negotiate|NTLM) ");
    private static final Pattern USER_INFO = Pattern.compile("//[^/?#]*@");
    private static final Pattern PATH_PARAMETER = Pattern.compile("(;[^;/=]*=)[^;/]*");
    private static final Pattern QUERY_START = Pattern.compile("[?#]");
    private static final Pattern PARAMETER = Pattern.compile("[^&#]+");

    static Redactor of(boolean reveal) {
        return reveal ? REVEALING : HIDING;
    }

    /** Returns whether text has a word that suggests a secret nearby. */
    static boolean mentionsSecret(String text) {
        return SECRET_WORD.matcher(text).find();
    }

    /** Returns the value of a header. */
    String header(Header header) {
        return header(header.getName(), Objects.toString(header.getValue(), ""), header.isSensitive());
    }

    /** Returns the value of a header. Credentials keep the name of their scheme. */
    String header(String name, String value, boolean sensitive) {
        if (this == REVEALING) {
            return value;
        }
        String lowerName = name.toLowerCase(Locale.ROOT);
        if (sensitive || (mentionsSecret(lowerName) && !HARMLESS_HEADERS.contains(lowerName))) {
            Matcher scheme = AUTH_SCHEME.matcher(value);
            return scheme.lookingAt() ? scheme.group() + MARK : MARK;
        }
        return URL_HEADER.matcher(lowerName).find() ? url(value) : text(value);
    }

    /** Returns a URL or reference, however malformed, without user info and the values of its parameters. */
    String url(String url) {
        if (this == REVEALING) {
            return url;
        }
        String safe = USER_INFO.matcher(url).replaceAll("//" + MARK + "@");
        Matcher query = QUERY_START.matcher(safe);
        int end = query.find() ? query.start() : safe.length();
        String path = PATH_PARAMETER.matcher(safe.substring(0, end)).replaceAll("$1" + MARK);
        return end == safe.length() ? path : path + safe.charAt(end) + parameters(safe.substring(end + 1));
    }

    /** Returns the URL of a request. */
    String url(HttpRequest request) {
        try {
            return url(Url.of(request).format());
        } catch (IllegalArgumentException e) {
            return "(an illegal URL)";
        }
    }

    /** Returns a query or form without its values. */
    String parameters(String query) {
        if (this == REVEALING) {
            return query;
        }
        return PARAMETER.matcher(query).replaceAll(match -> {
            String parameter = match.group();
            int equals = parameter.indexOf('=');
            // What has no value may be a token itself, perhaps with Base64's padding.
            boolean named = equals > 0 && equals < parameter.length() - 1 && parameter.charAt(equals + 1) != '=';
            return named ? Matcher.quoteReplacement(parameter.substring(0, equals + 1)) + MARK : MARK;
        });
    }

    /** Returns the class and message of a failure. */
    String failure(Throwable failure) {
        return text(failure.toString());
    }

    /** Treats free text as a URL from where one begins, since nothing says where it ends. */
    String text(String text) {
        int start = text.indexOf("://");
        return start < 0 ? text : text.substring(0, start) + url(text.substring(start));
    }
}
