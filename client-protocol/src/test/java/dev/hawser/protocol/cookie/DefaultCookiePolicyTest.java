package dev.hawser.protocol.cookie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.cookie.Cookie;
import dev.hawser.api.cookie.CookieOrigin;
import dev.hawser.api.cookie.CookiePolicy;
import dev.hawser.api.internal.Syntax;
import java.time.Instant;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DefaultCookiePolicyTest {

    private static final Instant NOW = Instant.parse("2020-01-01T00:00:00Z");
    private static final CookieOrigin SITE = new CookieOrigin("www.example.com", "/a/b", true);

    private final CookiePolicy policy = new DefaultCookiePolicy();

    @ParameterizedTest
    @CsvSource({
        "www.example.co.uk, example.co.uk, shared",
        "www.example.co.uk, co.uk, refused",
        "www.example.co.uk., co.uk., refused",
        "alice.github.io, github.io, refused",
        "bucket.s3.amazonaws.com, amazonaws.com, refused",
        "github.io, github.io, host",
        "localhost, localhost, host",
        "127.0.0.1, 127.0.0.1, host",
        "127.0.0.1, 0.0.1, refused",
        "notexample.com, example.com, refused",
        "www.bücher.de, xn--bcher-kva.de, shared"
    })
    void aDomainMustBelongToTheHostsRegistrant(String host, String domain, String outcome) {
        Cookie cookie = policy.accept("a=b; Domain=" + domain, new CookieOrigin(host, "/", false), NOW);

        assertThat(cookie == null ? "refused" : cookie.isHostOnly() ? "host" : "shared")
                .isEqualTo(outcome);
    }

    @ParameterizedTest
    @CsvSource({
        "a=b; Secure, true, true",
        "a=b; Secure, false, false",
        "__Secure-a=b; Secure, true, true",
        "__Secure-a=b, true, false",
        "__SECURE-a=b, true, false",
        "__Host-a=b; Secure; Path=/, true, true",
        "__Host-a=b; Secure, true, false",
        "__Host-a=b; Path=/, true, false",
        "__Host-a=b; Secure; Path=/a, true, false",
        "__host-a=b; Secure; Path=/; Domain=www.example.com, true, false"
    })
    void secureAndPrefixRules(String header, boolean https, boolean accepted) {
        assertThat(policy.accept(header, new CookieOrigin(SITE.host(), "/", https), NOW) != null)
                .isEqualTo(accepted);
    }

    @Test
    void maxAgeWinsAndCannotOverflow() {
        assertThat(policy.accept("a=b; Max-Age=60; Expires=1 Jan 1999 0:0:0", SITE, NOW)
                        .getExpiry())
                .isEqualTo(NOW.plusSeconds(60));
        assertThat(policy.accept("a=b; Max-Age=" + "9".repeat(40), SITE, NOW).getExpiry())
                .isAfter(Instant.parse("3000-01-01T00:00:00Z"));
        assertThat(policy.accept("a=b; Max-Age=-" + "9".repeat(40), SITE, NOW).getExpiry())
                .isBefore(NOW);
    }

    @Test
    void sizeIsBounded() {
        assertThat(policy.accept("a=" + "b".repeat(4095), SITE, NOW)).isNotNull();
        assertThat(policy.accept("a=" + "b".repeat(4096), SITE, NOW)).isNull();
    }

    @Test
    void whateverIsAcceptedCanBeSentAndReadsBackTheSame() throws ClientProtocolException {
        var random = new Random(6265);
        String[] pieces = {
            "a",
            "b=",
            "=",
            "c=d",
            ";",
            "; ",
            " ",
            "\t",
            "\"",
            ",",
            "é",
            "\205",
            "€",
            "\r",
            "\0",
            "\177",
            ".",
            "/",
            "-",
            "9",
            "; Domain=",
            "example.com",
            "com",
            "; Path=",
            "; Max-Age=",
            "; Expires=",
            "; Secure",
            "__Host-"
        };
        int accepted = 0;
        for (int run = 0; run < 20_000; run++) {
            String header = random.ints(random.nextInt(9), 0, pieces.length)
                    .mapToObj(i -> pieces[i])
                    .collect(Collectors.joining());
            Cookie cookie = policy.accept(header, SITE, NOW);
            if (cookie != null) {
                accepted++;
                String pair = cookie.getName() + '=' + cookie.getValue();
                Syntax.checkHeader(new BasicHeader("Cookie", pair));
                assertThat(pair).doesNotContain(";", "€");
                assertThat(cookie.getDomain()).isIn("www.example.com", "example.com");
                assertThat(policy.accept(pair + "; Secure; Path=/", SITE, NOW))
                        .extracting(Cookie::getName, Cookie::getValue)
                        .containsExactly(cookie.getName(), cookie.getValue());
            }
        }
        assertThat(accepted).isGreaterThan(1_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"secret\r\nX: y", "secret; admin=1", "secret€"})
    void aCookieThatCouldNotBeSentCannotBeMadeByHand(String value) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Cookie.builder("a", value, "example.com"))
                .withMessageContaining("index 6")
                .withMessageNotContaining("secret");
    }
}
