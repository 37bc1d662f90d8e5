package dev.hawser.protocol.auth;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.BearerToken;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.CredentialsProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps credentials by scope, and answers with those whose scope matches most closely. Thread-safe. */
public final class BasicCredentialsProvider implements CredentialsProvider {

    private record Grant(AuthScope scope, Credentials credentials) {}

    /** The key of the grants for any host. No host is empty. */
    private static final String ANY_HOST = "";

    /** Each list is immutable, newest first. */
    private final Map<String, List<Grant>> byHost = new ConcurrentHashMap<>();

    private volatile boolean mayBlock;

    /** Creates a provider with no credentials. */
    public BasicCredentialsProvider() {}

    /** Creates a provider with the credentials of one scope. */
    public static BasicCredentialsProvider of(AuthScope scope, Credentials credentials) {
        var provider = new BasicCredentialsProvider();
        provider.setCredentials(scope, credentials);
        return provider;
    }

    /** Replaces the credentials of a scope; null removes them. Calls use the change from their next request on. */
    public void setCredentials(AuthScope scope, @Nullable Credentials credentials) {
        if (credentials instanceof BearerToken token && token.isRenewable()) {
            mayBlock = true;
        }
        byHost.compute(Objects.requireNonNullElse(scope.getHost(), ANY_HOST), (host, old) -> {
            var grants = new ArrayList<>(old == null ? List.<Grant>of() : old);
            grants.removeIf(grant -> grant.scope().equals(scope));
            if (credentials != null) {
                grants.add(0, new Grant(scope, credentials));
            }
            return grants.isEmpty() ? null : List.copyOf(grants);
        });
    }

    /** Removes all credentials. */
    public void clear() {
        byHost.clear();
    }

    @Override
    public @Nullable Credentials getCredentials(AuthScope scope, HttpClientContext context) {
        Credentials own = getHostCredentials(scope, context);
        return own != null ? own : closest(ANY_HOST, scope);
    }

    @Override
    public @Nullable Credentials getHostCredentials(AuthScope scope, HttpClientContext context) {
        return scope.getHost() == null ? null : closest(scope.getHost(), scope);
    }

    @Override
    public boolean mayBlock() {
        return mayBlock;
    }

    private @Nullable Credentials closest(String host, AuthScope scope) {
        Credentials best = null;
        int bestScore = -1;
        for (Grant grant : byHost.getOrDefault(host, List.of())) {
            int score = grant.scope().match(scope);
            if (score > bestScore) {
                best = grant.credentials();
                bestScore = score;
            }
        }
        return best;
    }
}
