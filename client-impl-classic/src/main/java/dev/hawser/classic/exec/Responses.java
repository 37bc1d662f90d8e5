package dev.hawser.classic.exec;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.exec.ClientExecChain;
import java.io.IOException;

/** Keeps the rule of {@link ClientExecChain} on who closes a response. */
final class Responses {

    private Responses() {}

    /** Closes a response that will not be returned because of {@code failure}, which stays the one that is thrown. */
    static void closeAfter(Throwable failure, CloseableHttpResponse response) {
        try {
            response.close();
        } catch (IOException | RuntimeException e) {
            failure.addSuppressed(e);
        }
    }
}
