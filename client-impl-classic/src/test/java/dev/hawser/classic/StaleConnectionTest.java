package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.retry.DefaultHttpRequestRetryHandler;
import dev.hawser.testing.Await;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a server does to a connection while it idles must never reach a call. */
class StaleConnectionTest extends ClientTest {

    enum Mishap {
        CLOSE,
        RESET,
        HALF_CLOSE,
        STRAY_RESPONSE,
        TIMEOUT_RESPONSE
    }

    static Stream<Arguments> cases() {
        var cases = Stream.<Arguments>builder();
        for (Mishap mishap : Mishap.values()) {
            for (String method : List.of("GET", "POST")) {
                cases.add(Arguments.of(mishap, method, false, true));
                cases.add(Arguments.of(mishap, method, false, false));
                cases.add(Arguments.of(mishap, method, true, true));
            }
        }
        return cases.build();
    }

    @ParameterizedTest(name = "{0} {1} tls={2} retries={3}")
    @MethodSource("cases")
    void aWholePoolThatDiedFailsNoCall(Mishap mishap, String method, boolean tls, boolean retries) throws Exception {
        int size = 5;
        var idle = new CountDownLatch(1);
        var dead = new CountDownLatch(size);
        var settings = tls ? ScriptedServer.builder().tls() : ScriptedServer.builder();
        var server = leaks.closing(settings.start(peer -> {
            if (peer.index() >= size) {
                peer.serve(request -> Reply.ok("fresh"));
                return;
            }
            peer.readRequest();
            peer.respond(200, "warm");
            peer.stallUntil(idle);
            switch (mishap) {
                case CLOSE -> peer.close();
                case RESET -> peer.reset();
                case HALF_CLOSE -> peer.shutdownOutput();
                case STRAY_RESPONSE -> peer.respond(200, "stray");
                case TIMEOUT_RESPONSE -> peer.respond(408, "idle", "Connection: close");
            }
            dead.countDown();
            peer.stall();
        }));
        var retried = new AtomicInteger();
        var builder = HttpClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .addEventListener(event -> retried.addAndGet(event instanceof HttpEvent.Retrying ? 1 : 0));
        var client = client(retries ? builder : builder.disableAutomaticRetries());
        var open = new ArrayList<CloseableHttpResponse>();
        for (int i = 0; i < size; i++) {
            open.add(client.execute(new HttpGet(server.url("/warm"))));
        }
        for (var response : open) {
            EntityUtils.toString(response.getEntity());
        }
        idle.countDown();
        Await.until("the pool to die", dead);

        var request = new HttpUriRequestBase(method, server.url("/call"));
        request.setEntity(method.equals("POST") ? oneShot("once") : null);
        assertThat(text(client, request)).isEqualTo("fresh");

        assertThat(server.requests())
                .filteredOn(seen -> seen.target().equals("/call"))
                .hasSize(1);
        assertThat(retried).hasValue(0);
    }

    @Test
    void aPostThatAPooledConnectionDeliveredIsNotSentAgain() throws Exception {
        var server = serving(request -> request.method().equals("POST") ? Reply.drop() : Reply.ok(""));
        var client = pooled();

        HttpPost expecting = post(server.url("/"), "");
        expecting.addHeader("Expect", "100-continue");

        for (HttpPost post : List.of(post(server.url("/"), "order"), new HttpPost(server.url("/")), expecting)) {
            get(client, server.url("/"));
            assertThatThrownBy(() -> text(client, post))
                    .isInstanceOf(NoHttpResponseException.class)
                    .hasMessageContaining(server.host().toHostString());
        }

        assertThat(server.requests())
                .extracting(RecordedRequest::method)
                .containsExactly("GET", "POST", "GET", "POST", "GET", "POST");
    }

    @Test
    void withoutRetriesOrWithAHandlerThatRefusesEvenAGetIsSentOnce() throws Exception {
        for (var builder : List.of(
                HttpClients.custom().disableAutomaticRetries(),
                HttpClients.custom().setRetryHandler((failure, count, context) -> false),
                HttpClients.custom()
                        .setRetryHandler(new DefaultHttpRequestRetryHandler(
                                3, false, List.of(NoHttpResponseException.class))))) {
            var server = serving(request -> request.target().equals("/drop") ? Reply.drop() : Reply.ok(""));
            var client = client(builder);
            get(client, server.url("/"));

            assertThatThrownBy(() -> get(client, server.url("/drop"))).isInstanceOf(NoHttpResponseException.class);
            assertThat(server.requestCount()).isEqualTo(2);
        }
    }
}
