package dev.hawser.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.auth.AuthChallenge;
import dev.hawser.protocol.internal.auth.ChallengeAccess;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Holds the challenge parser to round trips: what it read can be written and read again, and quoted text stays text. */
final class ChallengeOracle {
    private static final String UNSENDABLE = "[\\x00-\\x08\\x0a-\\x1f\\x7f]";

    private ChallengeOracle() {}

    static void check(String text) {
        List<AuthChallenge> found = ChallengeAccess.parse(text);
        assertThat(write(found)).doesNotContainPattern(UNSENDABLE);
        assertThat(ChallengeAccess.parse(write(found))).isEqualTo(found);

        String value = text.replaceAll(UNSENDABLE, "");
        List<AuthChallenge> made = List.of(
                new AuthChallenge("Digest", null, Map.of("realm", value, "nonce", value)),
                new AuthChallenge("Negotiate", "YQ==", Map.of()),
                new AuthChallenge("Basic", null, Map.of("realm", value)));
        assertThat(ChallengeAccess.parse(write(made))).isEqualTo(made);
    }

    private static String write(List<AuthChallenge> challenges) {
        var elements = new StringJoiner(", ");
        for (AuthChallenge challenge : challenges) {
            var rest = new StringJoiner(", ", challenge.schemeName() + ' ', "");
            if (challenge.token() != null) {
                rest.add(challenge.token());
            }
            challenge
                    .parameters()
                    .forEach((name, value) -> rest.add(name + "=\"" + value.replaceAll("[\\\\\"]", "\\\\$0") + '"'));
            elements.add(rest.toString());
        }
        return elements.toString();
    }
}
