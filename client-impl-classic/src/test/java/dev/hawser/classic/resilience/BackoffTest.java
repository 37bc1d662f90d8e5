package dev.hawser.classic.resilience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.MonotonicClock;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.event.CircuitState;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.backoff.BackoffManager;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.backoff.DefaultBackoffStrategy;
import dev.hawser.retry.DefaultServiceUnavailableRetryStrategy;
import dev.hawser.routing.HttpRoute;
import dev.hawser.testing.Await;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hc.core5.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackoffTest extends ResilienceTestBase {

    private final List<String> signals = new CopyOnWriteArrayList<>();

    private final BackoffManager recorder = new BackoffManager() {
        @Override
        public void backOff(HttpRoute route) {
            signals.add("back off");
        }

        @Override
        public void probe(HttpRoute route) {
            signals.add("probe");
        }

        @Override
        public void probe(HttpRoute route, Duration latency) {
            signals.add("probe " + latency.toMillis());
        }
    };

    @Test
    void movesThePoolsLimitAndAnnouncesIt() throws Exception {
        ScriptedServer server = replying(Reply.of(503, ""), Reply.of(429, ""), Reply.ok(""));
        var client =
                open(builder().setBackoffManagerFactory(limits -> new AIMDBackoffManager(limits, clock::nanoTime)));
        for (int i = 0; i < 3; i++) {
            get(client, server);
            clock.advance(Duration.ofSeconds(5));
        }

        var route = new HttpRoute(server.host());
        assertThat(pool.getMaxPerRoute(route)).isEqualTo(5);
        assertThat(events(HttpEvent.LimitChanged.class))
                .containsExactly(
                        new HttpEvent.LimitChanged(route, 16, 8),
                        new HttpEvent.LimitChanged(route, 8, 4),
                        new HttpEvent.LimitChanged(route, 4, 5));
    }

    @Test
    void hearsOfEveryAttempt() throws Exception {
        var client = open(builder()
                .setBackoffManager(recorder)
                .setServiceUnavailableRetryStrategy(new DefaultServiceUnavailableRetryStrategy()));
        get(client, replying(Reply.of(503, ""), Reply.of(500, "")));
        assertThatThrownBy(() -> get(client, leaks.closing(DeadPort.refusing())))
                .isInstanceOf(ConnectException.class);

        assertThat(signals).containsExactly("back off", "probe", "back off");
    }

    @Test
    void latencyIsTheServersAlone() throws Exception {
        ScriptedServer server = serving(request -> {
            Await.until(
                    "the end of the request",
                    () -> !events(HttpEvent.RequestSent.class).isEmpty());
            clock.advance(Duration.ofMillis(70));
            return Reply.ok("");
        });
        var client = open(builder().setBackoffManager(recorder).addEventListener(event -> {
            if (event instanceof HttpEvent.ConnectionLeased || event instanceof HttpEvent.Connected) {
                clock.advance(Duration.ofSeconds(1));
            }
        }));
        get(client, server);

        assertThat(signals).containsExactly("probe 70");
    }

    @Test
    void aLeaseTimeoutIsNotTheServersFault() throws Exception {
        ScriptedServer server = replying(Reply.ok(""));
        CircuitBreaker breaker = CircuitBreaker.custom().setMinimumAttempts(1).build();
        var client = open(builder()
                .setClock(MonotonicClock.SYSTEM)
                .setBackoffManager(recorder)
                .setCircuitBreaker(breaker));
        var route = new HttpRoute(server.host());
        pool.setMaxPerRoute(route, 0);
        var request = new HttpGet(server.url("/"));

        request.setConfig(RequestConfig.custom().setConnectionRequestTimeout(1).build());
        assertThatThrownBy(() -> call(client, request)).isInstanceOf(ConnectionPoolTimeoutException.class);
        request.setConfig(
                RequestConfig.custom().setCallTimeout(Duration.ofMillis(20)).build());
        assertThatThrownBy(() -> call(client, request)).isInstanceOf(CallTimeoutException.class);
        assertThat(signals).isEmpty();
        assertThat(breaker.getState(route)).isEqualTo(CircuitState.CLOSED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSilentServerIsBlamedForACallTimeoutButNotForAnAbort(boolean aborts) {
        ScriptedServer server = leaks.closing(ScriptedServer.start(peer -> {
            peer.readRequest();
            peer.awaitClientClose();
        }));
        var client = open(builder().setBackoffManager(recorder).setDefaultRequestConfig(callTimeout(5)));
        var request = new HttpGet(server.url("/"));
        Background call = Background.start(() -> call(client, request));
        server.awaitRequest();
        if (aborts) {
            request.abort();
        } else {
            clock.advance(Duration.ofSeconds(6));
        }

        assertThat(call.failure()).isInstanceOf(aborts ? RequestAbortedException.class : CallTimeoutException.class);
        assertThat(signals).isEqualTo(aborts ? List.of() : List.of("back off"));
    }

    @Test
    void aStrategyThatThrowsLeaksNothing() {
        var client =
                open(builder().setBackoffManager(recorder).setConnectionBackoffStrategy(new DefaultBackoffStrategy() {
                    @Override
                    public boolean shouldBackoff(HttpResponse response) {
                        throw new IllegalStateException("strategy");
                    }
                }));
        assertThatThrownBy(() -> get(client, replying(Reply.ok("unread")))).hasMessage("strategy");
        assertThat(pool.getTotalStats().getLeased()).isZero();
    }
}
