package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.Await;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.Peer;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.Method;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.support.BasicRequestProducer;
import org.junit.jupiter.api.Test;

class DeliveryTest extends AsyncFixture {

    private final Counting consumer = new Counting();

    private CompletableFuture<Long> stream(Endpoint server) {
        return client().execute(new BasicRequestProducer(Method.GET, server.uri("/")), consumer);
    }

    @Test
    void decodingKeepsToTheConsumersPace() throws Exception {
        var packed = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(packed)) {
            out.write(new byte[1_000_000]);
        }
        CompletableFuture<Long> call = stream(serving(request ->
                Reply.of(200, packed.toByteArray(), "Content-Encoding: gzip").thenClose()));
        CapacityChannel capacity = consumer.asked.get();

        assertThat(consumer.count).hasValue(65_535);
        capacity.update(1_000_000);
        assertThat(call.join()).isEqualTo(1_000_000);
    }

    @Test
    void anEarlyResultDoesNotHideATruncation() {
        var cut = new CountDownLatch(1);
        CompletableFuture<Long> call = stream(leaks.closing(ScriptedServer.start(peer -> {
            peer.readRequest();
            peer.write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc");
            peer.stallUntil(cut);
        })));
        Await.until("the body begins", () -> consumer.count.get() == 3);

        consumer.result.completed(3L);
        cut.countDown();

        assertThat(failureOf(call)).isInstanceOf(ConnectionClosedException.class);
        assertThat(consumer.released).hasValue(1);
    }

    @Test
    void aConsumerThatGivesUpEndsTheCall() throws Exception {
        CompletableFuture<Long> call = stream(serving(request -> Reply.of(200, new byte[200_000])));
        consumer.asked.get();

        consumer.result.failed(new IOException("disk full"));

        assertThat(failureOf(call)).hasMessage("disk full");
        assertThat(manager.getTotalStats().getLeased()).isZero();
    }

    @Test
    void aSilentSourceIsNoExcuseForAServerThatHasRefusedIt() {
        ScriptedServer server = leaks.closing(ScriptedServer.start(peer -> {
            peer.readHead();
            peer.write("HTTP/1.1 403 No\r\nContent-Length: 9\r\n\r\n");
            peer.stall();
        }));
        var post = new HttpPost(server.url("/"));
        post.setConfig(RequestConfig.custom().setSocketTimeout(50).build());
        post.setEntity(new EntityTemplate(-1, null, null, out -> LockSupport.parkNanos(TimeUnit.MINUTES.toNanos(1))));

        assertThat(failureOf(client().execute(post))).isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aClosedClientReleasesWhatItIsGiven() {
        CloseableHttpAsyncClient client = client();
        client.close();

        assertThatIllegalStateException()
                .isThrownBy(() -> client.execute(
                        new BasicRequestProducer(Method.GET, URI.create("http://127.0.0.1:1/")), consumer));
        assertThat(consumer.released).hasValue(1);
    }

    @Test
    void aPauseIsNoSocketTimeout() throws Exception {
        var clock = new FakeClock();
        manager(settings -> settings.setClock(clock::nanoTime));
        CompletableFuture<Long> call = stream(serving(request -> Reply.of(200, new byte[70_000])));
        CapacityChannel capacity = consumer.asked.get();
        ScriptedServer mute = leaks.closing(ScriptedServer.start(Peer::awaitClientClose));
        CompletableFuture<String> witness = get(client(), mute.url("/"));

        Await.until("a later call times out", () -> {
            clock.advance(Duration.ofMinutes(1));
            return witness.isDone();
        });

        capacity.update(10_000);
        assertThat(call.join()).isEqualTo(70_000);
    }
}
