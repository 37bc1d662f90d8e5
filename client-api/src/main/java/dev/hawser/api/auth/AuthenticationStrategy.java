package dev.hawser.api.auth;

import dev.hawser.api.HttpClientContext;
import java.util.List;
import org.apache.hc.core5.http.HttpHost;

/** Decides which challenges may be answered. Implementations must be thread-safe. */
@FunctionalInterface
public interface AuthenticationStrategy {

    /** Returns the acceptable challenges, best first. The first that has a scheme and credentials is answered. */
    List<AuthChallenge> select(HttpHost challenger, List<AuthChallenge> challenges, HttpClientContext context);
}
