package dev.hawser.classic.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.testing.Await;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EventListenerTest {

    @RegisterExtension
    final CapturedLogs logs = new CapturedLogs();

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final List<HttpEvent> events = new CopyOnWriteArrayList<>();
    private final HttpClientBuilder builder = HttpClients.custom()
            .setSSLContext(TestCertificates.clientContext())
            .setDnsResolver(host -> new InetAddress[] {InetAddress.getLoopbackAddress()});

    @Test
    void aRedirectedCallReportsEachPhaseInOrderAndEndsWithItsBody() throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.builder()
                .tls()
                .serving(request -> request.target().equals("/") ? Reply.redirect(302, "/next") : Reply.ok("body")));
        try (CloseableHttpResponse response = client().execute(new HttpGet("https://localhost:" + server.port()))) {
            assertThat(kinds()).doesNotContain("CallEnded");
            EntityUtils.consume(response.getEntity());
        }
        assertThat(kinds())
                .isEqualTo(
                        "CallStarted ConnectionLeased DnsResolved Connected TlsEstablished RequestSent ResponseReceived"
                                + " ConnectionReleased Redirected ConnectionLeased RequestSent ResponseReceived ConnectionReleased CallEnded");
        assertThat(all(HttpEvent.ConnectionLeased.class))
                .map(HttpEvent.ConnectionLeased::reused)
                .containsExactly(false, true);
        assertThat(all(HttpEvent.CallEnded.class))
                .map(HttpEvent.CallEnded::status)
                .containsExactly(200);
        assertThat(logs.lines("calls")).hasSameSizeAs(events);
    }

    @Test
    void aCallThatAnotherThreadAbortsHasEndedWhenItThrows() {
        var request = new AtomicReference<HttpGet>();
        ScriptedServer server = leaks.closing(ScriptedServer.start(peer -> {
            peer.readHead();
            request.get().abort();
        }));
        request.set(new HttpGet(server.url("/")));
        Thread caller = Thread.currentThread();
        builder.addEventListener(event -> {
            if (event instanceof HttpEvent.ConnectionReleased && !caller.equals(Thread.currentThread())) {
                Await.until(
                        "the caller has seen the close and waits", () -> caller.getState() != Thread.State.RUNNABLE);
            }
        });
        CloseableHttpClient client = client();

        assertThatThrownBy(() -> client.execute(request.get())).isInstanceOf(RequestAbortedException.class);

        assertThat(kinds()).endsWith("ConnectionReleased CallEnded");
    }

    @Test
    void aRetryNamesItsCause() throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.sequence(
                peer -> peer.serve(request -> Reply.drop()), peer -> peer.serve(request -> Reply.ok(""))));
        client().execute(new HttpGet(server.url("/")), new BasicResponseHandler());
        assertThat(kinds())
                .contains("RequestSent ConnectionReleased Retrying ConnectionLeased")
                .containsOnlyOnce("CallEnded");
        assertThat(all(HttpEvent.Retrying.class).get(0).failure()).isInstanceOf(NoHttpResponseException.class);
    }

    @Test
    void aFailedCallEndsWithItsFailure() {
        DeadPort port = leaks.closing(DeadPort.refusing());
        Throwable failure = catchThrowable(() -> client().execute(new HttpGet(port.url("/"))));
        assertThat(failure).isInstanceOf(ConnectException.class);
        assertThat(kinds()).endsWith("ConnectionReleased CallEnded");
        assertThat(all(HttpEvent.CallEnded.class))
                .map(HttpEvent.CallEnded::failure)
                .containsExactly(failure);
    }

    @Test
    void aListenerThatThrowsHarmsNeitherTheCallNorTheNextListener() throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.serving(request -> Reply.ok("fine")));
        builder.addEventListener(event -> {
            throw new NoClassDefFoundError("metrics");
        });
        assertThat(client().execute(new HttpGet(server.url("/")), new BasicResponseHandler()))
                .isEqualTo("fine");
        assertThat(kinds()).endsWith("CallEnded");
        assertThat(logs.thrown()).hasSameSizeAs(events).hasOnlyElementsOfType(NoClassDefFoundError.class);
    }

    private CloseableHttpClient client() {
        return leaks.closing(builder.addEventListener(events::add).build());
    }

    private String kinds() {
        return events.stream().map(event -> event.getClass().getSimpleName()).collect(Collectors.joining(" "));
    }

    private <T> List<T> all(Class<T> kind) {
        return events.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}
