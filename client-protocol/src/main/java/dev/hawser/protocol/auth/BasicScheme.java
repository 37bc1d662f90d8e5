package dev.hawser.protocol.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthCache;
import dev.hawser.api.auth.AuthScheme;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import java.util.Base64;
import org.apache.hc.core5.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** Basic authentication by RFC 7617, in UTF-8. It cannot carry a user name that has a colon. Immutable. */
public final class BasicScheme implements AuthScheme {

    private final @Nullable String realm;

    /** Creates the scheme for any realm, as an {@link AuthCache} needs it to authenticate preemptively. */
    public BasicScheme() {
        this(null);
    }

    BasicScheme(@Nullable String realm) {
        this.realm = realm;
    }

    @Override
    public String getName() {
        return "Basic";
    }

    @Override
    public @Nullable String getRealm() {
        return realm;
    }

    @Override
    public boolean canAnswer(Credentials credentials, HttpRequest request) {
        return credentials instanceof UsernamePasswordCredentials user
                && user.getUserName().indexOf(':') < 0;
    }

    @Override
    public String answer(
            Credentials credentials, HttpRequest request, String requestTarget, HttpClientContext context) {
        var user = (UsernamePasswordCredentials) credentials;
        String pair = user.getUserName() + ':' + new String(user.getPassword());
        return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    }

    @Override
    public AuthScheme reusable() {
        return this;
    }

    @Override
    public boolean dependsOnChallenge() {
        return false;
    }
}
