package dev.hawser.protocol.auth;

import dev.hawser.api.auth.AuthSchemeFactory;
import org.apache.hc.core5.http.config.RegistryBuilder;

/** The registry of the schemes that a client knows by default. Stateless. */
public final class AuthSchemes {

    private AuthSchemes() {}

    /** Returns a new builder that holds Basic, Digest and Bearer, to which other schemes can be added. */
    public static RegistryBuilder<AuthSchemeFactory> standard() {
        return RegistryBuilder.<AuthSchemeFactory>create()
                .register("basic", challenge -> new BasicScheme(challenge.realm()))
                .register("bearer", challenge -> new BearerScheme(challenge.realm()))
                .register("digest", DigestScheme::of);
    }
}
