package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.routing.HttpRoute;
import dev.hawser.testing.Await;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.nio.RequestChannel;
import org.apache.hc.core5.http.nio.support.BasicRequestProducer;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A producer may supply its request long after it was asked. */
class LateRequestTest extends AsyncFixture {

    private final Late producer = new Late();
    private final Counting consumer = new Counting();

    private static final class Late extends BasicRequestProducer {

        final AtomicInteger released = new AtomicInteger();
        RequestChannel channel;

        Late() {
            super(new HttpGet("/"), null);
        }

        @Override
        public void sendRequest(RequestChannel given, HttpContext context) {
            channel = given;
        }

        void send(String url) throws HttpException, IOException {
            channel.sendRequest(new HttpGet(url), null, HttpClientContext.create());
        }

        /** The superclass would release itself. */
        @Override
        public void failed(Exception cause) {}

        @Override
        public void releaseResources() {
            released.incrementAndGet();
        }
    }

    private void assertBothAreReleasedOnce() {
        Await.until("the producer is released", () -> producer.released.get() > 0);
        assertThat(producer.released).hasValue(1);
        assertThat(consumer.released).hasValue(1);
    }

    private AsyncConnectionEndpoint unconnected(ScriptedServer server) throws Exception {
        return manager(settings -> settings)
                .lease(null, new HttpRoute(server.host()), null, null, null)
                .get();
    }

    @Test
    void theCallStartsWhenTheRequestComes() throws Exception {
        ScriptedServer server = serving(request -> Reply.ok("four"));
        CompletableFuture<Long> call = client().execute(producer, consumer);

        producer.send(server.url("/"));

        assertThat(call.join()).isEqualTo(4);
        assertBothAreReleasedOnce();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelOrACloseEndsTheWait(boolean closes) {
        ScriptedServer server = serving(request -> Reply.ok(""));
        CloseableHttpAsyncClient client = client();
        CompletableFuture<Long> call = client.execute(producer, consumer);

        if (closes) {
            client.close();
            assertThat(failureOf(call)).isInstanceOf(RequestAbortedException.class);
        } else {
            assertThat(call.cancel(false)).isTrue();
        }

        assertThatThrownBy(() -> producer.send(server.url("/"))).isInstanceOf(RequestAbortedException.class);
        assertBothAreReleasedOnce();
        assertThat(server.connectionCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onAnEndpointACancelOrAFailedSendEndsIt(boolean cancels) throws Exception {
        ScriptedServer server = serving(request -> Reply.ok(""));
        AsyncConnectionEndpoint endpoint = unconnected(server);
        Future<Long> exchange = endpoint.execute(producer, consumer, null, null);

        if (cancels) {
            exchange.cancel(false);
        } else {
            assertThatThrownBy(() -> producer.send(server.url("/"))).hasMessageContaining("is not connected");
            assertThat(failureOf(exchange)).hasMessageContaining("is not connected");
        }

        assertBothAreReleasedOnce();
        manager.release(endpoint, null, null);
    }
}
