package dev.hawser.classic.resilience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.NonRepeatableRequestException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.ChainStage;
import dev.hawser.classic.exec.RetryExec;
import dev.hawser.retry.HttpRequestRetryHandler;
import dev.hawser.retry.RetryDelay;
import dev.hawser.retry.StandardHttpRequestRetryHandler;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.io.entity.HttpEntities;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IoRetryTest extends ResilienceTestBase {

    private static final HttpRequestRetryHandler ALWAYS = (failure, count, context) -> true;

    @Test
    void theLastFailureCarriesTheEarlierOnes() {
        ScriptedServer server = replying(Reply.drop());
        Throwable failure = catchThrowable(() -> get(open(builder()), server));

        assertThat(failure).isInstanceOf(NoHttpResponseException.class).hasMessageContaining(":" + server.port());
        assertThat(failure.getSuppressed()).hasSize(3);
        assertThat(server.requestCount()).isEqualTo(4);
        assertThat(events(HttpEvent.Retrying.class))
                .extracting(HttpEvent.Retrying::attempt)
                .containsExactly(1, 2, 3);
    }

    @Test
    void eachAttemptStartsFromTheOriginalHeaders() throws Exception {
        ScriptedServer server = replying(Reply.drop(), Reply.drop(), Reply.ok("hello"));
        var client = open(builder()
                .addRequestInterceptorLast((request, entity, context) -> request.addHeader("X-Mark", "added")));
        var request = new HttpGet(server.url("/"));
        request.addHeader("X-Mark", "own");

        assertThat(call(client, request)).isEqualTo("200 hello");
        assertThat(server.requests())
                .hasSize(3)
                .allSatisfy(seen -> assertThat(seen.headers("X-Mark")).containsExactly("own", "added"));
    }

    @ParameterizedTest
    @CsvSource({"POST, true", "POST, false", "PATCH, true", "PUT, true"})
    void aRequestThatMayHaveTakenEffectIsNeverResent(String method, boolean hasBody) throws Exception {
        ScriptedServer server = replying(Reply.ok("warm"), Reply.drop());
        var client = open(builder().enableOverloadProtection());
        get(client, server);

        assertThatThrownBy(() -> call(client, request(method, server, hasBody ? new StringEntity("order") : null)))
                .isInstanceOf(NoHttpResponseException.class);
        assertThat(server.requests()).extracting(RecordedRequest::method).containsExactly("GET", method);
    }

    @Test
    void theStandardHandlerResendsAPutButNotAConsumedBody() throws Exception {
        ScriptedServer server = replying(Reply.drop(), Reply.ok(""), Reply.drop());
        var client = open(builder().setRetryHandler(new StandardHttpRequestRetryHandler()));

        assertThat(call(client, request("PUT", server, new StringEntity("twice"))))
                .isEqualTo("200");
        assertThatThrownBy(() -> call(client, request("PUT", server, oneShot("once"))))
                .isInstanceOf(NonRepeatableRequestException.class)
                .hasCauseInstanceOf(NoHttpResponseException.class);
        assertThat(server.requests()).extracting(RecordedRequest::bodyText).containsExactly("twice", "twice", "once");
    }

    @Test
    void anUnsentPostWithAnUntouchedBodyIsRetried() throws Exception {
        ScriptedServer server = replying(Reply.ok(""));
        var attempts = new AtomicInteger();
        var client = open(builder().addRequestInterceptorLast((request, entity, context) -> {
            if (attempts.incrementAndGet() == 1) {
                throw new SocketException("before sending");
            }
        }));

        assertThat(call(client, request("POST", server, oneShot("once")))).isEqualTo("200");
        assertThat(server.requests()).extracting(RecordedRequest::bodyText).containsExactly("once");
    }

    @Test
    void noHandlerCanRetryAFailedBodySourceOrAProtocolError() {
        ScriptedServer server = replying(Reply.raw("HTTP/1.1 abc\r\n\r\n"));
        var client = open(builder().setRetryHandler(ALWAYS));
        HttpEntity broken = HttpEntities.create(
                out -> {
                    throw new IOException("disk");
                },
                ContentType.TEXT_PLAIN);

        assertThatThrownBy(() -> get(client, server)).isInstanceOf(ClientProtocolException.class);
        assertThatThrownBy(() -> call(client, request("PUT", server, broken))).hasMessage("disk");
        assertThat(events(HttpEvent.Retrying.class)).isEmpty();
    }

    @Test
    void noHandlerCanRetryAnAbortedCall() {
        var request = new AtomicReference<HttpGet>();
        ScriptedServer server = serving(seen -> {
            request.get().abort();
            return Reply.drop();
        });
        request.set(new HttpGet(server.url("/")));

        assertThatThrownBy(() -> call(open(builder().setRetryHandler(ALWAYS)), request.get()))
                .isInstanceOf(RequestAbortedException.class);
        assertThat(events(HttpEvent.Retrying.class)).isEmpty();
    }

    @Test
    void aRefusedConnectionIsNotRetried() {
        DeadPort dead = leaks.closing(DeadPort.refusing());
        assertThatThrownBy(() -> get(open(builder()), dead)).isInstanceOf(ConnectException.class);
        assertThat(events(HttpEvent.Retrying.class)).isEmpty();
    }

    @Test
    void aDelayThatWouldPassTheDeadlineThrowsTheFailure() {
        ScriptedServer server = replying(Reply.drop());
        var client = open(builder()
                .setRetryDelay(RetryDelay.fixed(Duration.ofSeconds(20)))
                .setDefaultRequestConfig(callTimeout(30)));

        assertThatThrownBy(() -> get(client, server)).isInstanceOf(NoHttpResponseException.class);
        assertThat(server.requestCount()).isEqualTo(2);
    }

    @Test
    void aSubclassCanMarkRetriesAndStillHasABudget() {
        ScriptedServer server = replying(Reply.drop());
        var client = open(builder().replaceExec(ChainStage.RETRY, next -> new RetryExec(next, ALWAYS) {
            @Override
            protected void beforeRetry(HttpRequestWrapper request, int executionCount, HttpClientContext context) {
                request.addHeader("X-Attempt", executionCount);
            }
        }));

        assertThatThrownBy(() -> get(client, server)).isInstanceOf(NoHttpResponseException.class);
        assertThat(server.requestCount()).isGreaterThan(100);
        assertThat(server.requests().get(2).headers("X-Attempt")).containsExactly("3");
    }
}
