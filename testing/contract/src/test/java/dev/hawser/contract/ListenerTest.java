package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ListenerTest extends Contract {

    @Test
    void theEventsOfACallComeInOrder() throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.builder().tls().serving(request -> Reply.ok("hi")));
        HttpClientContext context = HttpClientContext.create();

        client().call(new HttpGet(server.url("/")), context);

        assertThat(events)
                .extracting(event -> event.getClass().getSimpleName())
                .containsExactly(
                        "CallStarted",
                        "ConnectionLeased",
                        "DnsResolved",
                        "Connected",
                        "TlsEstablished",
                        "RequestSent",
                        "ResponseReceived",
                        "ConnectionReleased",
                        "CallEnded");
        assertThat(context.getTimings().tls())
                .isPositive()
                .isLessThan(context.getTimings().total());
        assertThat(context.getSSLSession()).isNotNull();
        assertThat(context.getEndpointDetails().getRemoteAddress()).isEqualTo(server.address());
        assertThat(context.isRequestSent()).isTrue();
    }

    @Test
    void retriesRedirectsAndTheFinalFailureAreReported() {
        ScriptedServer server = serving(request -> request.target().equals("/")
                ? Reply.of(302, "", "Location: /gone", "Connection: close")
                : Reply.drop());

        Throwable failure = catchThrowable(() -> client().get(server.url("/")));

        assertThat(events(HttpEvent.Redirected.class))
                .extracting(HttpEvent.Redirected::location)
                .containsExactly(server.uri("/gone"));
        assertThat(events(HttpEvent.Retrying.class))
                .extracting(HttpEvent.Retrying::attempt)
                .containsExactly(1, 2, 3);
        assertThat(events(HttpEvent.CallEnded.class))
                .extracting(HttpEvent.CallEnded::failure)
                .containsExactly(failure);
    }
}
