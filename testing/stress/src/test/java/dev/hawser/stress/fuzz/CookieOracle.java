package dev.hawser.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.cookie.Cookie;
import dev.hawser.api.cookie.CookieOrigin;
import dev.hawser.protocol.cookie.DefaultCookiePolicy;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Holds the cookie policy to the scope that a host may claim, and to a second reading of RFC 6265. */
final class CookieOracle {
    private static final DefaultCookiePolicy POLICY = new DefaultCookiePolicy();
    private static final Instant NOW = Instant.parse("2020-01-01T00:00:00Z");
    private static final String HOST = "www.shop.co.uk";
    private static final CookieOrigin SECURE = new CookieOrigin(HOST, "/a/b", true);
    private static final CookieOrigin PLAIN = new CookieOrigin(HOST, "/a/b", false);
    private static final Pattern PAIR = Pattern.compile("(?s)[ \t]*([^=;]*?)[ \t]*=[ \t]*([^;]*?)[ \t]*(;.*)?");
    private static final Pattern HARMLESS = Pattern.compile("(?i)(?!.*domain)[a-z]+=\\w*(;[ -~]*)?");

    private CookieOracle() {}

    static void checkCookie(String header) {
        Cookie cookie = POLICY.accept(header, SECURE, NOW);
        Cookie overPlain = POLICY.accept(header, PLAIN, NOW);
        if (cookie == null) {
            assertThat(overPlain).isNull();
            assertThat(header).as("a refused cookie").doesNotMatch(HARMLESS);
            return;
        }
        Matcher pair = PAIR.matcher(header);
        assertThat(pair.matches()).isTrue();
        assertThat(cookie.getName()).isNotEmpty().isEqualTo(pair.group(1));
        assertThat(cookie.getValue()).isEqualTo(pair.group(2));
        assertThat(cookie.getName() + cookie.getValue()).doesNotContainPattern("[;\\x00-\\x08\\x0a-\\x1f\\x7f]");
        assertThat(cookie.getDomain()).isIn(cookie.isHostOnly() ? List.of(HOST) : List.of(HOST, "shop.co.uk"));
        assertThat(cookie.getPath()).startsWith("/");
        assertThat(cookie.isSecure()).isEqualTo(header.matches("(?is).*;[ \t]*secure[ \t]*([=;].*)?"));
        assertThat(overPlain == null).as("refused without TLS").isEqualTo(cookie.isSecure());

        String name = cookie.getName().toLowerCase(Locale.ROOT);
        if (name.startsWith("__secure-") || name.startsWith("__host-")) {
            assertThat(cookie.isSecure()).isTrue();
        }
        if (name.startsWith("__host-")) {
            assertThat(cookie.isHostOnly()).isTrue();
            assertThat(cookie.getPath()).isEqualTo("/");
        }
    }

    static void checkDate(String input) {
        String text = input.replace(';', ',');
        Cookie cookie = POLICY.accept("a=b; Expires=" + text, SECURE, NOW);
        if (cookie == null) {
            assertThat(text).containsPattern("\\p{Cntrl}");
        } else {
            assertThat(cookie.getExpiry()).isEqualTo(date(text));
        }
    }

    /** Section 5.1.1. */
    private static Instant date(String text) {
        String[] time = null;
        int day = -1;
        int month = -1;
        int year = -1;
        for (String token : text.split("[\t[ -~&&[^0-9:A-Za-z]]]")) {
            String digits = token.split("\\D", 2)[0];
            int monthAt = token.length() < 3
                    ? -1
                    : " jan feb mar apr may jun jul aug sep oct nov dec"
                            .indexOf(' ' + token.substring(0, 3).toLowerCase(Locale.ROOT));
            if (time == null && token.matches("(?s)\\d{1,2}:\\d{1,2}:\\d{1,2}(\\D.*)?")) {
                time = token.split("\\D");
            } else if (day < 0 && !digits.isEmpty() && digits.length() <= 2) {
                day = Integer.parseInt(digits);
            } else if (month < 0 && monthAt >= 0) {
                month = monthAt / 4 + 1;
            } else if (year < 0 && digits.length() >= 2 && digits.length() <= 4) {
                year = Integer.parseInt(digits);
                year += year <= 69 ? 2000 : year <= 99 ? 1900 : 0;
            }
        }
        if (time == null
                || month < 0
                || year < 1601
                || !YearMonth.of(year, month).isValidDay(day)) {
            return null;
        }
        int[] clock = Stream.of(time).limit(3).mapToInt(Integer::parseInt).toArray();
        return clock[0] > 23 || clock[1] > 59 || clock[2] > 59
                ? null
                : LocalDate.of(year, month, day)
                        .atTime(clock[0], clock[1], clock[2])
                        .toInstant(ZoneOffset.UTC);
    }
}
