package dev.hawser.retry;

import java.time.Duration;
import java.time.Instant;
import java.time.Year;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Objects;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/** Reads the {@code Retry-After} field (RFC 9110, section 10.2.3). */
final class RetryAfter {

    private RetryAfter() {}

    /** Returns the wait that the response asks for, or the fallback's if the field is missing or malformed. */
    static Duration orElse(HttpResponse response, RetryDelay fallback, int executionCount) {
        Duration asked = parse(response);
        return asked != null ? asked : fallback.getDelay(executionCount);
    }

    private static @Nullable Duration parse(HttpResponse response) {
        String value = valueOf(response, HttpHeaders.RETRY_AFTER);
        if (value.chars().allMatch(c -> c >= '0' && c <= '9')) {
            return value.isEmpty() ? null : seconds(value);
        }
        Instant until = date(value);
        if (until == null) {
            return null;
        }
        // Measuring from the server's own time cancels any difference between its clock and ours.
        Instant now = Objects.requireNonNullElseGet(date(valueOf(response, HttpHeaders.DATE)), Instant::now);
        return until.isAfter(now) ? Duration.between(now, until) : Duration.ZERO;
    }

    private static Duration seconds(String digits) {
        try {
            return Duration.ofSeconds(Long.parseLong(digits));
        } catch (NumberFormatException tooLarge) {
            return Duration.ofSeconds(Long.MAX_VALUE);
        }
    }

    private static String valueOf(HttpResponse response, String name) {
        Header header = response.getFirstHeader(name);
        return header == null ? "" : Objects.toString(header.getValue(), "").strip();
    }

    private static @Nullable Instant date(String text) {
        try {
            return formatOf(text).parse(text, Instant::from);
        } catch (DateTimeParseException malformed) {
            return null;
        }
    }

    /** Tells HTTP's three date formats apart by what follows the name of the day. */
    private static DateTimeFormatter formatOf(String text) {
        int comma = text.indexOf(',');
        if (comma == 3) {
            return DateTimeFormatter.RFC_1123_DATE_TIME;
        }
        var format = new DateTimeFormatterBuilder();
        if (comma < 0) {
            format.appendPattern("EEE MMM ppd HH:mm:ss uuuu");
        } else {
            format.appendPattern("EEEE, dd-MMM-")
                    .appendValueReduced(
                            ChronoField.YEAR, 2, 2, Year.now(ZoneOffset.UTC).getValue() - 49)
                    .appendPattern(" HH:mm:ss 'GMT'");
        }
        return format.toFormatter(Locale.US).withZone(ZoneOffset.UTC);
    }
}
