package dev.hawser.classic.resilience;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.Handler;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A client on a fake clock and a pool that is checked for leaks. */
abstract class ResilienceTestBase {

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    final FakeClock clock = new FakeClock();
    final List<HttpEvent> events = new CopyOnWriteArrayList<>();
    PoolingHttpClientConnectionManager pool;

    /** Returns a builder whose retries wait until the test moves the clock. */
    HttpClientBuilder waitingBuilder() {
        pool = leaks.closing(new PoolingHttpClientConnectionManager());
        pool.setDefaultMaxPerRoute(16);
        return HttpClients.custom()
                .setConnectionManager(pool)
                .setConnectionManagerShared(true)
                .setClock(clock::nanoTime)
                .addEventListener(events::add);
    }

    /** Returns a builder whose clock jumps over each retry's wait. */
    HttpClientBuilder builder() {
        return waitingBuilder().addEventListener(event -> {
            if (event instanceof HttpEvent.Retrying retrying) {
                clock.advance(retrying.delay());
            }
        });
    }

    CloseableHttpClient open(HttpClientBuilder builder) {
        return leaks.closing(builder.build());
    }

    /** Returns a server that gives the replies in order, and then repeats the last. */
    ScriptedServer replying(Reply... replies) {
        var served = new AtomicInteger();
        return serving(request -> replies[Math.min(served.getAndIncrement(), replies.length - 1)]);
    }

    ScriptedServer serving(Handler handler) {
        return leaks.closing(ScriptedServer.serving(handler));
    }

    <E extends HttpEvent> List<E> events(Class<E> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Returns the status and the body, as in "200 hello". */
    static String call(HttpClient client, ClassicHttpRequest request) throws IOException {
        return client.execute(
                request, response -> (response.getCode() + " " + EntityUtils.toString(response.getEntity())).strip());
    }

    static String get(HttpClient client, Endpoint server) throws IOException {
        return call(client, new HttpGet(server.url("/")));
    }

    static HttpUriRequestBase request(String method, Endpoint server, HttpEntity body) {
        var request = new HttpUriRequestBase(method, server.url("/"));
        request.setEntity(body);
        return request;
    }

    static HttpEntity oneShot(String text) {
        return new InputStreamEntity(new ByteArrayInputStream(text.getBytes(UTF_8)), null);
    }

    static RequestConfig callTimeout(int seconds) {
        return RequestConfig.custom()
                .setCallTimeout(Duration.ofSeconds(seconds))
                .build();
    }

    /** A call on a thread of its own. */
    record Background(Thread thread, FutureTask<String> task) {
        static Background start(Callable<String> call) {
            var task = new FutureTask<>(call);
            var thread = new Thread(task);
            thread.start();
            return new Background(thread, task);
        }

        Throwable failure() {
            return catchThrowableOfType(ExecutionException.class, task::get).getCause();
        }
    }
}
