package dev.hawser.protocol.cookie;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the date of an {@code Expires} attribute by RFC 6265 section 5.1.1, which takes its parts in any order. */
final class CookieDates {

    private static final Pattern TOKEN = Pattern.compile("[^\\t\\x20-\\x2f\\x3b-\\x40\\x5b-\\x60\\x7b-\\x7e]++");
    private static final Pattern TIME = Pattern.compile("(\\d\\d?):(\\d\\d?):(\\d\\d?)(?!\\d)");
    private static final Pattern DAY = Pattern.compile("\\d\\d?(?!\\d)");
    private static final Pattern YEAR = Pattern.compile("\\d{2,4}(?!\\d)");
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Pattern MONTH = Pattern.compile(String.join("|", MONTHS), Pattern.CASE_INSENSITIVE);

    /** In the order in which a token is tried. Each part takes the first token that fits it. */
    private static final List<Pattern> PARTS = List.of(TIME, DAY, MONTH, YEAR);

    private CookieDates() {}

    /** Returns null if the text is not a date. */
    static @Nullable Instant parse(String text) {
        var found = new Matcher[PARTS.size()];
        for (Matcher tokens = TOKEN.matcher(text); tokens.find(); ) {
            for (int i = 0; i < found.length; i++) {
                Matcher part = found[i] == null ? PARTS.get(i).matcher(tokens.group()) : null;
                if (part != null && part.lookingAt()) {
                    found[i] = part;
                    break;
                }
            }
        }
        return Arrays.asList(found).contains(null) ? null : toInstant(found[0], found[1], found[2], found[3]);
    }

    private static @Nullable Instant toInstant(Matcher time, Matcher day, Matcher month, Matcher yearDigits) {
        int year = Integer.parseInt(yearDigits.group());
        if (year < 100) {
            year += year < 70 ? 2000 : 1900;
        }
        if (year < 1601) {
            return null;
        }
        try {
            return LocalDateTime.of(
                            year,
                            MONTHS.indexOf(month.group().toLowerCase(Locale.ROOT)) + 1,
                            Integer.parseInt(day.group()),
                            Integer.parseInt(time.group(1)),
                            Integer.parseInt(time.group(2)),
                            Integer.parseInt(time.group(3)))
                    .toInstant(ZoneOffset.UTC);
        } catch (DateTimeException noSuchDate) {
            return null;
        }
    }
}
