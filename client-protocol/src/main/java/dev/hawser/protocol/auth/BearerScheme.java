package dev.hawser.protocol.auth;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthCache;
import dev.hawser.api.auth.AuthChallenge;
import dev.hawser.api.auth.AuthScheme;
import dev.hawser.api.auth.BearerToken;
import dev.hawser.api.auth.Credentials;
import java.io.IOException;
import org.apache.hc.core5.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** Bearer authentication by RFC 6750. A refused {@link BearerToken} is renewed once for a request. Immutable. */
public final class BearerScheme implements AuthScheme {

    private static final String PREFIX = "Bearer ";

    private final @Nullable String realm;
    private final boolean renewed;

    /** Creates the scheme for any realm, as an {@link AuthCache} needs it to authenticate preemptively. */
    public BearerScheme() {
        this(null);
    }

    BearerScheme(@Nullable String realm) {
        this(realm, false);
    }

    private BearerScheme(@Nullable String realm, boolean renewed) {
        this.realm = realm;
        this.renewed = renewed;
    }

    @Override
    public String getName() {
        return "Bearer";
    }

    @Override
    public @Nullable String getRealm() {
        return realm;
    }

    @Override
    public boolean canAnswer(Credentials credentials, HttpRequest request) {
        return credentials instanceof BearerToken;
    }

    @Override
    public String answer(Credentials credentials, HttpRequest request, String requestTarget, HttpClientContext context)
            throws IOException {
        return PREFIX + ((BearerToken) credentials).getToken(context);
    }

    @Override
    public @Nullable AuthScheme proceed(AuthChallenge challenge, Credentials credentials, String answer) {
        if (renewed || !(credentials instanceof BearerToken token) || !token.isRenewable()) {
            return null;
        }
        token.invalidate(answer.substring(PREFIX.length()));
        return new BearerScheme(realm, true);
    }

    @Override
    public AuthScheme reusable() {
        return renewed ? new BearerScheme(realm) : this;
    }

    @Override
    public boolean dependsOnChallenge() {
        return false;
    }
}
