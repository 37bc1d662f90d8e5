package dev.hawser.protocol.cookie;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CookieDatesTest {

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Sun, 06 Nov 1994 08:49:37 GMT | 1994-11-06T08:49:37Z",
                "8:9:7 6th NOVEMBER 69         | 2069-11-06T08:09:07Z",
                "1 jan 70 0:0:0                | 1970-01-01T00:00:00Z",
                "1 Jan 1601 00:00:00           | 1601-01-01T00:00:00Z",
                "31 Dec 1600 00:00:00          |",
                "29 Feb 2023 00:00:00          |",
                "1 Jan 2020 24:00:00           |",
                "1 Jan 20200 00:00:00          |",
                "1 Jan 2020                    |",
                "0                             |"
            })
    void followsTheRfc(String text, Instant expected) {
        assertThat(CookieDates.parse(text)).isEqualTo(expected);
    }

    @Test
    void readsTheFormatsThatServersWrite() {
        var random = new Random(6265);
        for (String pattern : List.of(
                "EEE, dd MMM yyyy HH:mm:ss 'GMT'", "EEEE, dd-MMM-yy HH:mm:ss 'GMT'", "EEE MMM ppd HH:mm:ss yyyy")) {
            var format = DateTimeFormatter.ofPattern(pattern, Locale.US).withZone(ZoneOffset.UTC);
            for (int run = 0; run < 1_000; run++) {
                Instant instant = Instant.ofEpochSecond(random.nextLong(3_000_000_000L));
                assertThat(CookieDates.parse(format.format(instant))).isEqualTo(instant);
            }
        }
    }

    @Test
    void noiseIsNoDateOrOneInRange() {
        var random = new Random(5);
        String[] words = {"0", "7", "31", "99", "2020", "99999", "1:2:3", "25:61:61", "1:2", "feb", "Oct", "é", ":"};
        var dates = new ArrayList<Instant>();
        for (int run = 0; run < 10_000; run++) {
            String text =
                    random.ints(6, 0, words.length).mapToObj(i -> words[i]).collect(Collectors.joining(" "));
            Optional.ofNullable(CookieDates.parse(text)).ifPresent(dates::add);
        }
        assertThat(dates)
                .hasSizeGreaterThan(100)
                .allSatisfy(date -> assertThat(date).asString().matches("(19|20)\\d\\d-(02|10)-\\d\\dT01:02:03Z"));
    }
}
