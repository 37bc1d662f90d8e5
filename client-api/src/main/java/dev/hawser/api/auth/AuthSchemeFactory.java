package dev.hawser.api.auth;

import org.jspecify.annotations.Nullable;

/** Reads the challenges of one scheme. Implementations must be thread-safe. */
@FunctionalInterface
public interface AuthSchemeFactory {

    /** Returns the scheme that answers a challenge, or null if it is malformed or asks for something unsupported. */
    @Nullable
    AuthScheme create(AuthChallenge challenge);
}
