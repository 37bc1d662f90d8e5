package dev.hawser.protocol.auth;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthChallenge;
import dev.hawser.api.auth.AuthenticationStrategy;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpHost;

/** Ranks challenges by scheme, and within a scheme as the server did. Immutable. */
public final class DefaultAuthenticationStrategy implements AuthenticationStrategy {

    /** Prefers any scheme that was added to the registry, then Bearer, Digest and Basic. */
    public static final DefaultAuthenticationStrategy INSTANCE =
            new DefaultAuthenticationStrategy(List.of("bearer", "digest", "basic"), true);

    private final List<String> ranking;
    private final boolean othersFirst;

    private DefaultAuthenticationStrategy(List<String> ranking, boolean othersFirst) {
        this.ranking = ranking;
        this.othersFirst = othersFirst;
    }

    /** Returns a strategy that answers the named schemes alone, and prefers them in this order. */
    public static DefaultAuthenticationStrategy only(String... schemeNames) {
        return new DefaultAuthenticationStrategy(
                Stream.of(schemeNames)
                        .map(name -> name.toLowerCase(Locale.ROOT))
                        .toList(),
                false);
    }

    @Override
    public List<AuthChallenge> select(HttpHost challenger, List<AuthChallenge> challenges, HttpClientContext context) {
        return challenges.stream()
                .filter(challenge -> othersFirst || ranking.contains(challenge.schemeName()))
                .sorted(Comparator.comparingInt(challenge -> ranking.indexOf(challenge.schemeName())))
                .toList();
    }
}
