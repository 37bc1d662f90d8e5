package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.H2Peer;
import dev.hawser.testing.Peer;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import javax.net.ssl.SSLHandshakeException;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CancellationTest extends AsyncFixture {

    @Test
    void aCancelReturnsTheLeaseWhileWaitingConnectingOrExchanging() {
        ScriptedServer mute = leaks.closing(ScriptedServer.start(Peer::awaitClientClose));
        CloseableHttpAsyncClient client = client();
        manager.setMaxTotal(2);
        CompletableFuture<String> exchanging = get(client, mute.url("/"));
        CompletableFuture<String> shakingHands =
                get(client, "https://" + mute.host().toHostString());
        CompletableFuture<String> waiting = get(client, mute.url("/"));
        Await.until("both have connected", () -> mute.openConnections() == 2);
        awaitLeases(2, 1);

        waiting.cancel(false);
        awaitLeases(2, 0);
        shakingHands.cancel(false);
        awaitLeases(1, 0);
        assertThat(failureOf(exchanging.orTimeout(1, TimeUnit.MILLISECONDS))).isInstanceOf(TimeoutException.class);
        awaitLeases(0, 0);
        Await.until("the sockets close", () -> mute.openConnections() == 0);
    }

    @Test
    void aFailedHandshakeHasReturnedItsLeaseWhenTheFutureFails() {
        ScriptedServer server = leaks.closing(
                ScriptedServer.builder().tls(TestCertificates.untrusted()).serving(request -> Reply.ok("")));

        assertThat(failureOf(get(client(), server.url("/")))).isInstanceOf(SSLHandshakeException.class);
        assertThat(manager.getRoutes()).isEmpty();
    }

    @Test
    void aCancelResetsItsStreamAtOnceAndSparesTheConnection() {
        var arrived = new CountDownLatch(1);
        ScriptedServer server = h2Server(1, peer -> {
            int stream = peer.readRequest().stream();
            // The client gives up a connection on which it has heard nothing, so it must have read the settings.
            peer.send(H2Peer.PING, 0, 0, new byte[8]);
            peer.await(H2Peer.PING);
            arrived.countDown();
            assertThat(peer.await(H2Peer.RST_STREAM).stream()).isEqualTo(stream);
            peer.respond(stream, "too late");
            peer.serve();
        });
        CloseableHttpAsyncClient client = h2Client();
        manager.setDefaultMaxPerRoute(1);
        CompletableFuture<String> call = get(client, server.url("/"));
        Await.until("the request arrives", arrived);

        call.cancel(false);

        assertThat(get(client, server.url("/next")).join()).isEqualTo("/next");
        assertThat(server.connectionCount()).isOne();
    }

    @Test
    void aSilentStreamTimesOutWhileOthersGoOn() {
        var clock = new FakeClock();
        var arrived = new CountDownLatch(1);
        ScriptedServer server = h2Server(10, peer -> {
            peer.readRequest();
            arrived.countDown();
            peer.serve();
        });
        manager(settings ->
                settings.setVersionPolicy(HttpVersionPolicy.FORCE_HTTP_2).setClock(clock::nanoTime));
        CloseableHttpAsyncClient client = h2Client();
        CompletableFuture<String> silent = get(client, server.url("/silent"));
        Await.until("the request arrives", arrived);

        clock.advance(Duration.ofSeconds(59));
        assertThat(get(client, server.url("/1")).join()).isEqualTo("/1");
        assertThat(silent).isNotDone();
        clock.advance(Duration.ofSeconds(1));

        assertThat(failureOf(silent)).isInstanceOf(SocketTimeoutException.class).hasMessageContaining("60 s");
        assertThat(get(client, server.url("/2")).join()).isEqualTo("/2");
        assertThat(server.connectionCount()).isOne();
    }

    @ParameterizedTest
    @EnumSource(names = {"FORCE_HTTP_1", "FORCE_HTTP_2"})
    void cancelsThatRaceWithEverythingCrossNoRepliesAndLoseNoLease(HttpVersionPolicy policy) {
        ScriptedServer server = policy == HttpVersionPolicy.FORCE_HTTP_2
                ? h2Server(4, H2Peer::serve)
                : serving(request -> Reply.ok(request.target()));
        CloseableHttpAsyncClient client = leaks.closing(builder(policy).build());
        var random = new Random(6);
        for (int round = 0; round < Integer.getInteger("rounds", 20); round++) {
            List<CompletableFuture<String>> calls = IntStream.range(0, 30)
                    .mapToObj(i -> get(client, server.url("/" + i)))
                    .toList();
            for (int i = 0; i < calls.size(); i++) {
                calls.get(random.nextInt(calls.size())).cancel(false);
                if (!calls.get(i).isCancelled()) {
                    assertThat(calls.get(i).join()).isEqualTo("/" + i);
                }
            }
        }

        awaitLeases(0, 0);
    }

    @Test
    void aPostIsStoppedBeforeTheDependantsOfItsCancelRun() {
        var answer = new CountDownLatch(1);
        ScriptedServer server = serving(request -> {
            answer.await();
            return Reply.ok("");
        });
        CloseableHttpAsyncClient client = client();
        manager.setMaxTotal(1);
        CompletableFuture<String> first = get(client, server.url("/"));
        CompletableFuture<String> payment = post(client, server.url("/pay"), new StringEntity("1"));
        awaitLeases(1, 1);
        CompletableFuture<String> slowDependant = payment.exceptionally(failure -> {
            answer.countDown();
            return first.join() + get(client, server.url("/last")).join();
        });

        assertThat(payment.cancel(false)).isTrue();

        assertThat(slowDependant).isCompletedWithValue("");
        assertThat(payment).isCancelled();
        client.close();
        server.awaitScripts();
        assertThat(server.requests()).extracting(RecordedRequest::target).containsExactly("/", "/last");
    }

    @Test
    void closingCompletesEveryFutureEvenIfTheirDependantsWaitForEachOther() {
        ScriptedServer mute = leaks.closing(ScriptedServer.start(Peer::awaitClientClose));
        CloseableHttpAsyncClient client = client();
        List<CompletableFuture<String>> calls =
                IntStream.range(0, 8).mapToObj(i -> get(client, mute.url("/"))).toList();
        List<CompletableFuture<Boolean>> dependants = calls.stream()
                .map(call -> call.handle((text, failure) -> {
                    var others = calls.stream().map(other -> other.exceptionally(Throwable::toString));
                    return others.map(CompletableFuture::join).allMatch(why -> why.contains("client was closed"));
                }))
                .toList();

        client.close();

        assertThat(dependants).extracting(CompletableFuture::join).containsOnly(true);
    }
}
