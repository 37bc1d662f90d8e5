package dev.hawser.protocol.internal.auth;

import dev.hawser.api.auth.AuthChallenge;
import java.util.List;
import org.apache.hc.core5.http.message.BasicHeader;

/** Opens the challenge parser to the fuzz targets. */
public final class ChallengeAccess {
    private ChallengeAccess() {}

    public static List<AuthChallenge> parse(String value) {
        return ChallengeParser.parse(new BasicHeader("WWW-Authenticate", value));
    }
}
