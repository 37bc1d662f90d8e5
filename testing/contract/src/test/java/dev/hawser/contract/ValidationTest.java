package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.protocol.LaxRedirectStrategy;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValidationTest extends Contract {

    @ParameterizedTest
    @ValueSource(strings = {"method", "name", "value", "charset", "length"})
    void illegalTextIsRefusedBeforeAByteIsSent(String where) throws IOException {
        ScriptedServer server = serving(request -> Reply.ok(""));
        var request =
                new HttpUriRequestBase(where.equals("method") ? "GET / HTTP/1.1\r\nX:" : "GET", server.url("/bad"));
        switch (where) {
            case "name" -> request.addHeader("X\r\nY", "1");
            case "value" -> request.addHeader("X", "1\r\nY: 2");
            case "charset" -> request.addHeader("X", "日本");
            case "length" -> request.addHeader("Content-Length", "5");
            default -> {}
        }
        Client client = client();

        assertThatThrownBy(() -> client.call(request)).isInstanceOf(ClientProtocolException.class);
        client.get(server.url("/good"));
        client.close();
        server.awaitScripts();
        assertThat(server.requests()).extracting(RecordedRequest::target).containsExactly("/good");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ftp://files.test:21/", "/no/host"})
    void aUrlThatCannotBeFetchedIsAProtocolError(String url) {
        assertThatThrownBy(() -> client().get(url)).isInstanceOf(ClientProtocolException.class);
    }

    @Test
    void contradictorySettingsFailAtBuild() {
        assertThatIllegalStateException()
                .isThrownBy(() -> client(
                        builder -> builder.disableRedirectHandling().setRedirectStrategy(LaxRedirectStrategy.INSTANCE)))
                .withMessageContainingAll("disableRedirectHandling", "setRedirectStrategy");
        assertThatIllegalStateException().isThrownBy(() -> client(builder -> builder.setConnectionManagerShared(true)));
    }
}
