package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.H2Peer;
import dev.hawser.testing.Peer;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayInputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A thread in {@link HttpAsyncClients#await} reads its connection, and nothing is left unread because of that. */
class WaitingCallerTest extends AsyncFixture {

    private final FakeClock clock = new FakeClock();
    private final CountDownLatch release = new CountDownLatch(1);
    private volatile Thread reader;
    private volatile Peer connection;
    private CloseableHttpAsyncClient client;

    /** Makes the client, and calls until this thread reads the responses itself. */
    private void takeOverReading(ScriptedServer server, boolean http2) throws Exception {
        HttpVersionPolicy policy = http2 ? HttpVersionPolicy.FORCE_HTTP_2 : HttpVersionPolicy.FORCE_HTTP_1;
        manager(settings -> settings.setVersionPolicy(policy).setClock(clock::nanoTime));
        client = leaks.closing(builder(policy)
                .addResponseInterceptorFirst((response, entity, context) -> {
                    reader = Thread.currentThread();
                })
                .build());
        // The I/O thread may be in a call's way, after which the next hundred leave the reading to it.
        int inARow = 0;
        for (int call = 0; call < 2000 && inARow < 10; call++) {
            await(server, "/");
            inARow = Thread.currentThread().equals(reader) ? inARow + 1 : 0;
        }
        assertThat(inARow).as("responses that the caller has read").isEqualTo(10);
    }

    private String await(ScriptedServer server, String path) throws Exception {
        return HttpAsyncClients.await(() -> get(client, server.url(path)));
    }

    /** Returns a server that answers with the path. It holds back the answer to "/hold" until the test releases it. */
    private ScriptedServer server(boolean http2) {
        return leaks.closing(ScriptedServer.start(peer -> {
            connection = peer;
            if (!http2) {
                peer.serve(request -> Reply.ok(answerTo(request.target())));
                return;
            }
            var frames = new H2Peer(peer, 100);
            while (true) {
                H2Peer.Request request = frames.readRequest();
                frames.respond(request.stream(), answerTo(request.path()));
            }
        }));
    }

    private String answerTo(String path) throws InterruptedException {
        if (path.equals("/hold")) {
            release.await();
        }
        return path;
    }

    /** Awaits a call, and has another thread act once this one is waiting for the socket. */
    private String awaitWhile(Supplier<CompletableFuture<String>> start, Runnable action) throws Exception {
        Thread caller = Thread.currentThread();
        var other = new Thread(() -> {
            Await.until("the caller waits", () -> isWaiting(caller));
            action.run();
        });
        other.start();
        try {
            return HttpAsyncClients.await(start);
        } finally {
            release.countDown();
            other.join();
        }
    }

    private static boolean isWaiting(Thread caller) {
        return caller.getState() == Thread.State.WAITING
                || Stream.of(caller.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals("doSelect"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallThatNobodyWaitsForIsStillRead(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);

        assertThat(get(client, server.url("/next")).get()).isEqualTo("/next");
        assertThat(server.connectionCount()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aResponseThatOutlastsTheWaitIsStillRead(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);
        var call = new AtomicReference<CompletableFuture<String>>();

        HttpAsyncClients.await(() -> {
            call.set(get(client, server.url("/hold")));
            return CompletableFuture.completedFuture("started");
        });
        release.countDown();

        assertThat(call.get().get()).isEqualTo("/hold");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anIdleConnectionIsSoonWatchedAgain(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);
        connection.shutdownOutput();

        clock.advance(Duration.ofMillis(100));

        Await.until("the client closes too", () -> server.openConnections() == 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aOneShotPostIsNotSentIntoAConnectionThatClosedUnwatched(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);
        server.closeConnections();
        Await.until("the server has closed", () -> server.openConnections() == 0);
        var post = new HttpPost(server.url("/post"));
        post.setEntity(new InputStreamEntity(new ByteArrayInputStream(new byte[10]), null));

        assertThat(HttpAsyncClients.await(() -> client.execute(post, new BasicResponseHandler())))
                .isEqualTo("/post");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anInterruptEndsTheWaitAndTheCall(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);

        assertThatThrownBy(() -> awaitWhile(() -> get(client, server.url("/hold")), Thread.currentThread()::interrupt))
                .isInstanceOf(InterruptedException.class);
        awaitLeases(0, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theSocketTimeoutEndsTheWait(boolean http2) throws Exception {
        ScriptedServer server = server(http2);
        takeOverReading(server, http2);
        var get = new HttpGet(server.url("/hold"));
        get.setConfig(
                RequestConfig.custom().setSocketTimeout(Duration.ofSeconds(5)).build());

        assertThatThrownBy(() -> awaitWhile(
                        () -> client.execute(get, new BasicResponseHandler()),
                        () -> clock.advance(Duration.ofSeconds(5))))
                .isInstanceOf(ExecutionException.class)
                .hasCauseInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aFutureThatAnotherThreadCompletesEndsTheWait() throws Exception {
        ScriptedServer server = server(false);
        takeOverReading(server, false);
        var either = new CompletableFuture<String>();

        String result = awaitWhile(
                () -> either.applyToEither(get(client, server.url("/hold")), text -> text),
                () -> either.complete("fallback"));

        assertThat(result).isEqualTo("fallback");
        awaitLeases(0, 0);
    }

    @Test
    void aSecondStreamIsReadWhenTheFirstCallerHasLeft() throws Exception {
        ScriptedServer server = server(true);
        takeOverReading(server, true);
        var second = new AtomicReference<CompletableFuture<String>>();

        String first = awaitWhile(() -> get(client, server.url("/hold")), () -> {
            second.set(get(client, server.url("/second")));
            release.countDown();
        });

        assertThat(first).isEqualTo("/hold");
        assertThat(second.get().get()).isEqualTo("/second");
    }
}
