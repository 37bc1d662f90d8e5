package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.event.HttpEvent;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultyUserCodeTest extends Contract {

    private final AtomicBoolean armed = new AtomicBoolean(true);

    private boolean failOnce() {
        if (armed.getAndSet(false)) {
            throw new StackOverflowError("in the user's code");
        }
        return true;
    }

    @ParameterizedTest
    @ValueSource(strings = {"request", "response", "reuse", "keep-alive", "token", "verifier"})
    void anErrorCostsOneCallAndNoSlot(String where) throws IOException {
        ScriptedServer server = leaks.closing(
                (where.equals("verifier") ? ScriptedServer.builder().tls() : ScriptedServer.builder())
                        .serving(request -> Reply.ok("fine")));
        Client client = client(builder -> {
            builder.setMaxConnTotal(1);
            switch (where) {
                case "request" -> builder.addRequestInterceptorLast((request, body, context) -> failOnce());
                case "response" -> builder.addResponseInterceptorLast((response, body, context) -> failOnce());
                case "reuse" -> builder.setConnectionReuseStrategy((request, response, context) -> failOnce());
                case "keep-alive" ->
                    builder.setKeepAliveStrategy((response, context) -> failOnce() ? null : Duration.ZERO);
                case "token" -> builder.setUserTokenHandler(context -> failOnce() ? null : "");
                default -> builder.setSSLHostnameVerifier((host, session) -> failOnce());
            }
        });

        assertThatThrownBy(() -> client.get(server.url("/"))).isInstanceOf(StackOverflowError.class);
        assertThat(client.get(server.url("/")).text()).isEqualTo("fine");
    }

    @Test
    void aListenerThatThrowsDoesNotAffectTheCall() throws IOException {
        ScriptedServer server = serving(request -> Reply.ok("fine"));
        Client client = client(builder -> builder.addEventListener(event -> {
            if (event instanceof HttpEvent.ResponseReceived && armed.getAndSet(false)) {
                throw new IllegalStateException("expected by the test");
            }
        }));

        assertThat(client.get(server.url("/")).text()).isEqualTo("fine");
        assertThat(armed).isFalse();
    }
}
