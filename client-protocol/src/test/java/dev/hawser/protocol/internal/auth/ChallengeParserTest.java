package dev.hawser.protocol.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.auth.AuthChallenge;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;

class ChallengeParserTest {

    private static List<AuthChallenge> parse(String... values) {
        return ChallengeParser.parse(Stream.of(values)
                .map(value -> new BasicHeader("WWW-Authenticate", value))
                .toArray(Header[]::new));
    }

    private static AuthChallenge challenge(String scheme, Map<String, String> parameters) {
        return new AuthChallenge(scheme, null, parameters);
    }

    @Test
    void readsSeveralChallengesFromOneOrManyHeaders() {
        assertThat(parse("Negotiate, NTLM TlRM/w==, Basic Realm = \"a, \\\"b\\\"\" ,, charset=UTF-8", "Bearer"))
                .containsExactly(
                        challenge("negotiate", Map.of()),
                        new AuthChallenge("ntlm", "TlRM/w==", Map.of()),
                        challenge("basic", Map.of("realm", "a, \"b\"", "charset", "UTF-8")),
                        challenge("bearer", Map.of()));
    }

    @Test
    void keepsWhatItCanOfMalformedInput() {
        assertThat(parse("realm=orphan, Basic realm=My Site, Digest nonce=a/b==, @@\"x, y\", opaque=\"open"))
                .containsExactly(
                        challenge("basic", Map.of("realm", "My")), challenge("digest", Map.of("nonce", "a/b==")));
        assertThat(parse("", " , ", "Basic realm=\"\0\"")).isEmpty();
    }

    @Test
    void takesParametersThatLackTheirCommas() {
        assertThat(
                        parse(
                                "Digest realm=\"a b\" nonce=\"n\"\talgorithm=MD5 qop=\"auth\", Basic realm=\"c\"; charset=UTF-8"))
                .containsExactly(
                        challenge("digest", Map.of("realm", "a b", "nonce", "n", "algorithm", "MD5", "qop", "auth")),
                        challenge("basic", Map.of("realm", "c")));
    }

    @Test
    void boundsTheNumberOfChallenges() {
        assertThat(parse("Basic realm=x, ".repeat(4_000))).hasSize(ChallengeParser.MAX_CHALLENGES);
    }

    @Test
    void readsBackWhateverIsWritten() {
        var random = new Random(7616);
        for (int run = 0; run < 2_000; run++) {
            var expected = new ArrayList<AuthChallenge>();
            var header = new StringJoiner(random.nextBoolean() ? "," : " ,\t, ");
            for (int c = random.nextInt(4); c >= 0; c--) {
                var parameters = new HashMap<String, String>();
                var written = new StringJoiner(", ");
                for (int p = random.nextInt(4); p > 0; p--) {
                    String value = text(random, "ab ,=\"\\/é", 8);
                    parameters.put("p" + p, value);
                    written.add("P" + p + (random.nextBoolean() ? "=\"" : " = \"")
                            + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
                }
                String token = parameters.isEmpty() && random.nextBoolean() ? "a/" + "=".repeat(run % 3) : null;
                expected.add(new AuthChallenge("s" + c, token, parameters));
                header.add("S" + c + " " + (token != null ? token : written));
            }
            assertThat(parse(header.toString())).as(header.toString()).isEqualTo(expected);
        }
    }

    @Test
    void noiseYieldsOnlyChallengesThatCanBeEchoed() {
        var random = new Random(9110);
        var found = new ArrayList<AuthChallenge>();
        for (int run = 0; run < 10_000; run++) {
            found.addAll(parse(text(random, "aaabbb   ,,===\"\"\\/\t;é\r€", 24)));
        }
        assertThat(found).hasSizeGreaterThan(1_000).allSatisfy(challenge -> {
            assertThat(challenge.schemeName()).matches("[ab]+");
            assertThat(String.join("", challenge.parameters().values())).doesNotContain("\r", "€");
        });
    }

    private static String text(Random random, String alphabet, int longest) {
        return random.ints(random.nextInt(longest + 1), 0, alphabet.length())
                .mapToObj(i -> alphabet.substring(i, i + 1))
                .collect(Collectors.joining());
    }
}
