package dev.hawser.classic.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.hawser.api.HttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.BearerToken;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.testing.Await;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BearerAuthTest extends AuthTestBase {

    private static final String CHALLENGE = "WWW-Authenticate: Bearer error=\"invalid_token\"";

    private final AtomicInteger fetches = new AtomicInteger();
    private final BearerToken token = BearerToken.from(() -> "t" + fetches.incrementAndGet());

    @Test
    void manyRefusedCallsShareOneRefresh() throws Exception {
        int callers = 8;
        var allRefused = new CountDownLatch(callers);
        ScriptedServer server = serving(request -> {
            if ("Bearer t2".equals(request.header("Authorization"))) {
                return Reply.ok("");
            }
            allRefused.countDown();
            Await.until("every caller has sent the old token", allRefused);
            return Reply.of(401, "", CHALLENGE);
        });
        credentials.setCredentials(new AuthScope(server.host()), token);
        HttpClient client = client(builder -> builder.enablePreemptiveAuth());
        Callable<Integer> call = () -> client.execute(new HttpGet(server.url("/")), HttpResponse::getCode);

        ExecutorService threads = Executors.newFixedThreadPool(callers);
        try {
            for (Future<Integer> status : threads.invokeAll(Collections.nCopies(callers, call))) {
                assertThat(status.get()).isEqualTo(200);
            }
        } finally {
            threads.shutdownNow();
        }
        assertThat(fetches).hasValue(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {CHALLENGE, "X: no challenge"})
    void aCallRefreshesOnce(String header) throws IOException {
        ScriptedServer server = serving(request -> Reply.of(401, "", header));
        credentials.setCredentials(AuthScope.ANY, token);

        assertThat(get(client(builder -> builder.enablePreemptiveAuth()), server.url("/")))
                .isEqualTo(401);
        assertThat(authorizations(server)).containsExactly("Bearer t1", "Bearer t2");
    }

    @Test
    void everyExpiryIsSurvived() throws IOException {
        var valid = new AtomicInteger();
        ScriptedServer server = serving(request -> ("Bearer t" + valid).equals(request.header("Authorization"))
                ? Reply.ok("")
                : Reply.of(401, "", CHALLENGE));
        credentials.setCredentials(AuthScope.ANY, token);
        HttpClient client = client();
        while (valid.incrementAndGet() <= 3) {
            assertThat(get(client, server.url("/"))).isEqualTo(200);
        }
        assertThat(authorizations(server))
                .containsExactly(NONE, "Bearer t1", "Bearer t1", "Bearer t2", "Bearer t2", "Bearer t3");
    }

    @Test
    void aFixedTokenIsSentOnce() throws IOException {
        ScriptedServer server = serving(request -> Reply.of(401, "", CHALLENGE));
        credentials.setCredentials(AuthScope.ANY, BearerToken.of("fixed"));

        assertThat(get(client(), server.url("/"))).isEqualTo(401);
        assertThat(authorizations(server)).containsExactly(NONE, "Bearer fixed");
    }

    @Test
    void theSourceMayUseTheSameClientWithOneConnection() throws IOException {
        ScriptedServer server = serving(
                request -> request.target().equals("/token") || "Bearer issued".equals(request.header("Authorization"))
                        ? Reply.ok("issued")
                        : Reply.of(401, "expired", CHALLENGE));
        HttpClient client = client(builder -> builder.setMaxConnPerRoute(1));
        var issue = new HttpGet(server.url("/token"));
        issue.setConfig(RequestConfig.custom()
                .setAuthenticationEnabled(false)
                .setConnectionRequestTimeout(Duration.ofSeconds(3))
                .build());
        credentials.setCredentials(
                AuthScope.ANY, BearerToken.from(() -> client.execute(issue, r -> EntityUtils.toString(r.getEntity()))));

        assertThat(get(client, server.url("/"))).isEqualTo(200);
    }

    @Test
    void aFailingSourceIsAskedOnceAndItsFailureReachesTheCaller() {
        ScriptedServer server = serving(request -> Reply.ok(""));
        credentials.setCredentials(AuthScope.ANY, BearerToken.from(() -> {
            fetches.incrementAndGet();
            throw new IOException("issuer is down");
        }));
        HttpClient client = client(builder -> builder.enablePreemptiveAuth());

        assertThatIOException()
                .isThrownBy(() -> get(client, server.url("/")))
                .withStackTraceContaining("issuer is down");
        assertThat(fetches).hasValue(1);
        assertThat(server.connectionCount()).isZero();
    }
}
