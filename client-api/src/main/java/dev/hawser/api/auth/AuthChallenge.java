package dev.hawser.api.auth;

import dev.hawser.api.internal.Text;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One challenge of a {@code WWW-Authenticate} or {@code Proxy-Authenticate} header. Immutable.
 *
 * @param schemeName in lower case
 * @param token the opaque data that some schemes have in place of parameters
 * @param parameters unquoted values by lower-case name
 */
public record AuthChallenge(String schemeName, @Nullable String token, Map<String, String> parameters) {

    /** Puts the scheme's name in lower case and copies the parameters. */
    public AuthChallenge {
        schemeName = schemeName.toLowerCase(Locale.ROOT);
        parameters = Map.copyOf(parameters);
    }

    /** Returns the realm, if the challenge names one. */
    public @Nullable String realm() {
        return parameters.get("realm");
    }

    /** Leaves out the token and the values, which may be secrets. */
    @Override
    public String toString() {
        return Text.printable(schemeName + " " + new TreeSet<>(parameters.keySet()));
    }
}
