package dev.hawser.classic.resilience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.retry.DefaultServiceUnavailableRetryStrategy;
import dev.hawser.testing.Await;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.time.Duration;
import java.util.List;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatusRetryTest extends ResilienceTestBase {

    private static Reply busy(int retryAfter) {
        return Reply.of(503, "busy", "Retry-After: " + retryAfter);
    }

    private static HttpClientBuilder retrying(HttpClientBuilder builder) {
        return builder.setServiceUnavailableRetryStrategy(new DefaultServiceUnavailableRetryStrategy());
    }

    private void awaitWait(Background call) {
        Await.until(
                "the wait",
                () -> !events(HttpEvent.Retrying.class).isEmpty()
                        && call.thread().getState() == Thread.State.TIMED_WAITING);
    }

    @Test
    void isOffByDefault() throws Exception {
        assertThat(get(open(builder()), replying(busy(0), Reply.ok("")))).isEqualTo("503 busy");
    }

    @Test
    void returnsTheLastResponseWithItsBody() throws Exception {
        ScriptedServer server = replying(busy(2), Reply.of(429, "slow down"));

        assertThat(get(open(retrying(builder())), server)).isEqualTo("429 slow down");
        List<HttpEvent.Retrying> retries = events(HttpEvent.Retrying.class);
        assertThat(retries).extracting(HttpEvent.Retrying::status).containsExactly(503, 429, 429);
        assertThat(retries.get(0).delay()).hasSeconds(2);
    }

    @Test
    void resendsAPostOnlyWithAKeyAndABodyThatCanBeRepeated() throws Exception {
        ScriptedServer server = replying(busy(0));
        var client = open(retrying(builder()));
        HttpUriRequestBase keyed = request("POST", server, new StringEntity("keyed"));
        keyed.setHeader("Idempotency-Key", "1");

        assertThat(call(client, request("POST", server, new StringEntity("plain"))))
                .isEqualTo("503 busy");
        assertThat(call(client, request("PUT", server, oneShot("once")))).isEqualTo("503 busy");
        assertThat(call(client, keyed)).isEqualTo("503 busy");
        assertThat(server.requests())
                .extracting(RecordedRequest::bodyText)
                .containsExactly("plain", "once", "keyed", "keyed", "keyed", "keyed");
    }

    @ParameterizedTest
    @CsvSource({"30, 0, 200", "31, 0, 503", "9, 10, 200", "10, 10, 503"})
    void aWaitBeyondTheCapOrTheDeadlineReturnsTheResponse(int wait, int timeout, String status) throws Exception {
        var client = open(retrying(builder()).setDefaultRequestConfig(callTimeout(timeout)));
        assertThat(get(client, replying(busy(wait), Reply.ok("")))).startsWith(status);
    }

    @Test
    void aWaitHoldsNoConnectionAndFollowsTheClock() throws Exception {
        ScriptedServer server = replying(busy(20), Reply.ok("hello"));
        var client = open(retrying(waitingBuilder()));
        Background call = Background.start(() -> get(client, server));
        awaitWait(call);

        assertThat(pool.getTotalStats().getLeased()).isZero();
        assertThat(server.requestCount()).isOne();
        clock.advance(Duration.ofSeconds(20));
        assertThat(call.task().get()).isEqualTo("200 hello");
    }

    @ParameterizedTest
    @ValueSource(strings = {"abort", "interrupt", "close"})
    void aWaitOnTheRealClockCanBeEnded(String how) throws Exception {
        ScriptedServer server = replying(busy(30));
        var client = open(retrying(waitingBuilder()).setClock(MonotonicClock.SYSTEM));
        var request = new HttpGet(server.url("/"));
        Background call = Background.start(() -> call(client, request));
        awaitWait(call);

        switch (how) {
            case "abort" -> request.abort();
            case "interrupt" -> call.thread().interrupt();
            default -> client.close();
        }
        Await.until("the end of the call", call.task()::isDone);
        assertThat(call.failure()).isInstanceOf(RequestAbortedException.class);
        pool.closeIdleConnections(Duration.ZERO);
        server.awaitScripts();
        assertThat(server.requestCount()).isOne();
    }

    @Test
    void aStrategyThatThrowsLeaksNothing() {
        var client = open(builder().setServiceUnavailableRetryStrategy((response, count, context) -> {
            throw new IllegalStateException("strategy");
        }));
        assertThatThrownBy(() -> get(client, replying(busy(0)))).hasMessage("strategy");
        assertThat(pool.getTotalStats().getLeased()).isZero();
    }
}
