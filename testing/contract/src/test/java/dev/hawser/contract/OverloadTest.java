package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.event.CircuitState;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.backoff.AdaptiveBackoffManager;
import dev.hawser.backoff.CircuitOpenException;
import dev.hawser.protocol.AbstractClientBuilder;
import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OverloadTest extends Contract {

    private final FakeClock clock = new FakeClock();
    private final CountDownLatch release = new CountDownLatch(1);

    @AfterEach
    void releaseTheServer() {
        release.countDown();
    }

    private Client protectedClient(Consumer<AbstractClientBuilder<?>> settings) {
        return client(builder -> {
            builder.enableOverloadProtection().setClock(clock::nanoTime);
            settings.accept(builder);
        });
    }

    /** Returns a server that holds requests for "/hold" until the test lets them go, and asks for a pause at "/pause". */
    private ScriptedServer holding() {
        return serving(request -> {
            if (request.target().equals("/hold")) {
                Await.until("the test lets go", release);
            }
            return request.target().equals("/pause") ? Reply.of(429, "", "Retry-After: 40") : Reply.ok("");
        });
    }

    /**
     * Returns a client that holds calls back. On HTTP/1 its one connection is in use. That would not stop HTTP/2, so
     * there the server has asked for a pause, which lets one call pass whenever the clock has moved by a second.
     */
    private Client saturated(ScriptedServer server) throws IOException {
        Client client = protectedClient(builder -> builder.setMaxConnPerRoute(1));
        if (kind.http2) {
            for (int i = 0; i < 3; i++) {
                client.call(new HttpPost(server.url("/pause")));
            }
        } else {
            client.get(server.url("/first"));
            var unused = client.inBackground(new HttpGet(server.url("/hold")));
            Await.until("the server holds a request", () -> server.requestCount() == 2);
        }
        return client;
    }

    /** Returns the targets that {@link #saturated} sends, followed by these. */
    private List<String> afterSaturation(String... targets) {
        Stream<String> first = kind.http2 ? Stream.of("/pause", "/pause", "/pause") : Stream.of("/first", "/hold");
        return Stream.concat(first, Stream.of(targets)).toList();
    }

    /** Starts a call and returns once it is in the queue, which a later call's refusal reports. */
    private CompletableFuture<Throwable> queue(Client client, ScriptedServer server, HttpGet request, int waiting) {
        CompletableFuture<Throwable> call = client.inBackground(request);
        Await.until("the call waits", () -> refusal(client, server).getMessage().contains(waiting + " waiting"));
        return call;
    }

    private Throwable refusal(Client client, ScriptedServer server) {
        CompletableFuture<Throwable> probe = client.inBackground(
                get(server, "/probe", RequestConfig.custom().setConnectionRequestTimeout(Duration.ofNanos(1))));
        Await.until("the probe is refused", () -> {
            clock.advance(Duration.ofNanos(1));
            return probe.isDone();
        });
        return probe.join();
    }

    private static HttpGet get(ScriptedServer server, String path, RequestConfig.Builder config) {
        var request = new HttpGet(server.url(path));
        request.setConfig(config.build());
        return request;
    }

    private static HttpGet within(int seconds, ScriptedServer server, String path) {
        return get(server, path, RequestConfig.custom().setCallTimeout(Duration.ofSeconds(seconds)));
    }

    private static List<String> targets(ScriptedServer server) {
        return server.requests().stream().map(RecordedRequest::target).toList();
    }

    @Test
    void aCallThatCannotBeAnsweredInTimeIsShedAndThenTheNewestGoFirst() throws IOException {
        ScriptedServer server = holding();
        Client client = saturated(server);
        CompletableFuture<Throwable> doomed = queue(client, server, within(10, server, "/doomed"), 1);
        CompletableFuture<Throwable> older = queue(client, server, within(20, server, "/older"), 2);
        CompletableFuture<Throwable> newer = queue(client, server, within(20, server, "/newer"), 3);

        clock.advance(Duration.ofMillis(9500));

        assertThat(doomed.join())
                .isInstanceOf(ConnectionPoolTimeoutException.class)
                .hasMessageContainingAll(
                        "nothing was sent", "call timeout", kind.http2 ? "Retry-After" : "setMaxConnPerRoute");
        assertThat(events(HttpEvent.CallShed.class))
                .last()
                .satisfies(shed -> assertThat(shed.waited()).isGreaterThan(Duration.ofSeconds(9)));
        release.countDown();
        assertThat(older.join()).isNull();
        assertThat(newer.join()).isNull();
        assertThat(targets(server)).isEqualTo(afterSaturation("/newer", "/older"));
    }

    @Test
    void callsWithoutADeadlineKeepTheirOrderAndTheirWaitIsReported() throws IOException {
        ScriptedServer server = holding();
        Client client = saturated(server);
        CompletableFuture<Throwable> older = queue(client, server, new HttpGet(server.url("/older")), 1);
        CompletableFuture<Throwable> newer = queue(client, server, new HttpGet(server.url("/newer")), 2);

        clock.advance(Duration.ofSeconds(29));
        release.countDown();

        assertThat(older.join()).isNull();
        assertThat(newer.join()).isNull();
        assertThat(targets(server)).isEqualTo(afterSaturation("/older", "/newer"));
        assertThat(events(HttpEvent.ConnectionLeased.class))
                .last()
                .satisfies(lease -> assertThat(lease.waited()).isGreaterThanOrEqualTo(Duration.ofSeconds(29)));
    }

    @Test
    void theLeaseTimeoutBoundsTheWait() throws IOException {
        ScriptedServer server = holding();

        assertThat(refusal(saturated(server), server))
                .isInstanceOf(ConnectionPoolTimeoutException.class)
                .hasMessageContainingAll("nothing was sent", "lease timeout");
        assertThat(targets(server)).isEqualTo(afterSaturation());
    }

    @Test
    void anAbortEndsTheWaitAndFreesThePlace() throws IOException {
        ScriptedServer server = holding();
        Client client = saturated(server);
        var request = new HttpGet(server.url("/aborted"));
        CompletableFuture<Throwable> call = queue(client, server, request, 1);

        request.abort();

        assertThat(call.join()).isInstanceOf(RequestAbortedException.class);
        release.countDown();
        clock.advance(Duration.ofSeconds(1));
        assertThat(client.get(server.url("/next")).status()).isEqualTo(200);
        assertThat(targets(server)).doesNotContain("/aborted");
    }

    @Test
    void closingTheClientEndsTheWait() throws IOException {
        ScriptedServer server = holding();
        Client client = saturated(server);
        CompletableFuture<Throwable> call = queue(client, server, new HttpGet(server.url("/waiting")), 1);

        client.close();

        assertThat(call.join()).isInstanceOf(RequestAbortedException.class);
    }

    @Test
    void aWaitAtThePoolsTotalLimitEndsBeforeTheDeadline() throws IOException {
        ScriptedServer busy = holding();
        ScriptedServer slow = serving(request -> {
            clock.advance(Duration.ofSeconds(2));
            return Reply.ok("");
        });
        Client client = protectedClient(builder -> builder.setMaxConnTotal(1));
        client.get(slow.url("/"));
        var unused = client.inBackground(new HttpGet(busy.url("/hold")));
        Await.until("the server holds a request", () -> busy.requestCount() == 1);

        // The server needs all of the call's time, so the call may wait for only a fifth of it.
        CompletableFuture<Throwable> call = client.inBackground(within(2, slow, "/"));
        Await.until("the call ends", () -> {
            clock.advance(Duration.ofMillis(1));
            return call.isDone();
        });

        assertThat(call.join()).isInstanceOf(ConnectionPoolTimeoutException.class);
        assertThat(slow.requestCount()).isEqualTo(1);
    }

    @Test
    void onceThePoolHasShedACallTheNewestGoFirstThereToo() throws IOException {
        ScriptedServer busy = holding();
        ScriptedServer server = holding();
        Client client = protectedClient(builder -> builder.setMaxConnTotal(1));
        var unused = client.inBackground(new HttpGet(busy.url("/hold")));
        Await.until("the server holds a request", () -> busy.requestCount() == 1);
        CompletableFuture<Throwable> doomed = client.inBackground(get(
                server,
                "/doomed",
                RequestConfig.custom()
                        .setCallTimeout(Duration.ofMinutes(1))
                        .setConnectionRequestTimeout(Duration.ofMillis(1))));
        Await.until("the pool sheds the call", () -> {
            clock.advance(Duration.ofMillis(1));
            return doomed.isDone();
        });
        assertThat(doomed.join()).isInstanceOf(ConnectionPoolTimeoutException.class);

        CompletableFuture<Throwable> inPool = client.inBackground(within(50, server, "/inPool"));
        Await.until(
                "a call waits in the pool",
                () -> refusal(client, server).getMessage().contains("The pool has no connection to spare"));
        CompletableFuture<Throwable> older = queue(client, server, within(50, server, "/older"), 1);
        CompletableFuture<Throwable> newer = queue(client, server, within(50, server, "/newer"), 2);
        release.countDown();

        assertThat(Stream.of(inPool, older, newer).map(CompletableFuture::join)).containsOnlyNulls();
        assertThat(events(HttpEvent.ConnectionLeased.class))
                .extracting(lease -> lease.call().getRequest().getPath())
                .containsExactly("/hold", "/inPool", "/newer", "/older");
    }

    @Test
    @Http1Only("a backoff manager, which moves the limit on connections")
    void theAdaptiveManagerShedsCallsToo() throws IOException {
        ScriptedServer server = holding();
        Client client = client(builder -> builder.setClock(clock::nanoTime)
                .setMaxConnPerRoute(1)
                .setBackoffManagerFactory(AdaptiveBackoffManager::new));
        client.get(server.url("/first"));
        var unused = client.inBackground(new HttpGet(server.url("/hold")));
        Await.until("the server holds a request", () -> server.requestCount() == 2);
        CompletableFuture<Throwable> doomed = queue(client, server, within(10, server, "/doomed"), 1);

        clock.advance(Duration.ofMillis(9500));

        assertThat(doomed.join())
                .isInstanceOf(ConnectionPoolTimeoutException.class)
                .hasMessageContaining("nothing was sent");
    }

    @Test
    void retryAfterHoldsTheWholeRoute() throws IOException {
        var limited = new AtomicBoolean(true);
        ScriptedServer server = serving(request -> limited.get() ? Reply.of(429, "", "Retry-After: 2") : Reply.ok(""));
        Client client = protectedClient(builder -> {});
        for (int i = 0; i < 3; i++) {
            client.call(new HttpPost(server.url("/")));
        }

        CompletableFuture<Throwable> held = queue(client, server, new HttpGet(server.url("/held")), 1);

        assertThat(refusal(client, server)).hasMessageContaining("Retry-After");
        assertThat(server.requestCount()).isEqualTo(3);
        limited.set(false);
        clock.advance(Duration.ofSeconds(2));
        assertThat(held.join()).isNull();
        assertThat(events(HttpEvent.AdmissionChanged.class))
                .extracting(HttpEvent.AdmissionChanged::paused)
                .containsExactly(true, false);
    }

    @Test
    void aPathThatMostlyFailsLeavesTheCircuitClosed() throws IOException {
        ScriptedServer server = serving(request -> Reply.of(request.target().equals("/broken") ? 500 : 200));
        Client client = protectedClient(builder -> {});

        for (int call = 0; call < 100; call++) {
            clock.advance(Duration.ofMillis(100));
            client.get(server.url(call % 10 == 0 ? "/sound" : "/broken"));
        }

        assertThat(server.requestCount()).isEqualTo(100);
        assertThat(events(HttpEvent.CircuitChanged.class)).isEmpty();
    }

    @Test
    void anOutageOfOneKeyOpensOnlyItsCircuit() throws IOException {
        ScriptedServer server = serving(request -> Reply.of(request.target().equals("/broken") ? 500 : 200));
        Client client = protectedClient(builder -> builder.setOverloadKey(request -> request.getPath()));

        for (int call = 0; call < 20; call++) {
            clock.advance(Duration.ofMillis(100));
            client.get(server.url("/broken"));
            client.get(server.url("/sound"));
        }

        assertThatThrownBy(() -> client.get(server.url("/broken"))).isInstanceOf(CircuitOpenException.class);
        assertThat(client.get(server.url("/sound")).status()).isEqualTo(200);
        assertThat(events(HttpEvent.KeyedCircuitChanged.class)).singleElement().satisfies(change -> {
            assertThat(change.key()).isEqualTo("/broken");
            assertThat(change.to()).isEqualTo(CircuitState.OPEN);
        });
    }

    @Test
    void retriesThatKeepFailingStop() throws IOException {
        ScriptedServer server = serving(request -> Reply.of(503, "", "Retry-After: 0"));
        Client client = protectedClient(builder -> {});

        for (int call = 0; call < 20; call++) {
            assertThat(client.get(server.url("/")).status()).isEqualTo(503);
        }

        assertThat(server.requestCount()).isEqualTo(30);
    }

    @Test
    void aPathThatAlwaysFailsIsNotRetriedAndCostsTheOthersNoRetry() throws IOException {
        var rejecting = new AtomicBoolean();
        ScriptedServer server = serving(request -> request.target().endsWith("/report") || rejecting.getAndSet(false)
                ? Reply.of(503, "", "Retry-After: 0")
                : Reply.ok(""));
        Client client = protectedClient(builder -> {});

        for (int user = 0; user < 10; user++) {
            for (int call = 0; call < 10; call++) {
                client.get(server.url("/users/" + user));
            }
            client.get(server.url("/users/" + user + "/report"));
        }
        rejecting.set(true);

        assertThat(client.get(server.url("/users/0")).status()).isEqualTo(200);
        assertThat(targets(server)).containsOnlyOnce("/users/2/report", "/users/9/report");
    }

    @Test
    void waitsForRetriesTakeLittleOfTheCallersTime() throws IOException {
        var rejecting = new AtomicBoolean();
        ScriptedServer server =
                serving(request -> rejecting.getAndSet(false) ? Reply.of(429, "", "Retry-After: 1") : Reply.ok(""));
        Client client = protectedClient(builder -> builder.addEventListener(event -> {
            if (event instanceof HttpEvent.Retrying) {
                clock.advance(Duration.ofSeconds(1));
            }
        }));
        List<Integer> statuses = new ArrayList<>();

        for (int call = 0; call < 5; call++) {
            clock.advance(Duration.ofMinutes(call / 4));
            rejecting.set(true);
            statuses.add(client.get(server.url("/")).status());
        }

        assertThat(statuses).containsExactly(200, 200, 200, 429, 200);
    }

    @Test
    void aKeyFunctionThatThrowsFailsOnlyItsCall() throws IOException {
        ScriptedServer server = holding();
        var bug = new IllegalArgumentException("no tenant");
        Client client = protectedClient(builder -> builder.setMaxConnPerRoute(1).setOverloadKey(request -> {
            if (request.getPath().equals("/bad")) {
                throw bug;
            }
            return "tenant";
        }));

        assertThat(catchThrowable(() -> client.get(server.url("/bad")))).isSameAs(bug);
        assertThat(client.get(server.url("/good")).status()).isEqualTo(200);
    }
}
