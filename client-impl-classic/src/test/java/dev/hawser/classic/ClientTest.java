package dev.hawser.classic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.DnsResolver;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.pool.http.ConnectionManagerBuilder;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.testing.Await;
import dev.hawser.testing.Handler;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Script;
import dev.hawser.testing.ScriptedServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What tests of the whole client share: the leak check, and short ways to make servers and clients that it closes. */
public abstract class ClientTest {

    @RegisterExtension
    protected final LeakCheck leaks = new LeakCheck();

    /** The pool of the latest client from {@link #pooled}. */
    protected PoolingHttpClientConnectionManager pool;

    protected ScriptedServer serving(Handler handler) {
        return leaks.closing(ScriptedServer.serving(handler));
    }

    protected ScriptedServer scripted(Script... oneForEachConnection) {
        return leaks.closing(ScriptedServer.sequence(oneForEachConnection));
    }

    protected CloseableHttpClient client() {
        return client(HttpClients.custom());
    }

    protected CloseableHttpClient client(HttpClientBuilder builder) {
        return leaks.closing(builder.build());
    }

    /** Builds a client on a pool that the test can look at, and that must have no lease left at the end. */
    protected CloseableHttpClient pooled(HttpClientBuilder builder) {
        return pooled(builder, PoolingHttpClientConnectionManager.custom());
    }

    protected CloseableHttpClient pooled(HttpClientBuilder builder, ConnectionManagerBuilder manager) {
        pool = leaks.watching(manager.build());
        return client(builder.setConnectionManager(pool));
    }

    protected CloseableHttpClient pooled() {
        return pooled(HttpClients.custom());
    }

    protected static HttpClientBuilder configured(RequestConfig.Builder config) {
        return HttpClients.custom().setDefaultRequestConfig(config.build());
    }

    protected static String text(HttpClient client, ClassicHttpRequest request) throws IOException {
        return client.execute(
                request,
                response -> response.getEntity() == null ? "" : EntityUtils.toString(response.getEntity(), UTF_8));
    }

    protected static String get(HttpClient client, String url) throws IOException {
        return text(client, new HttpGet(url));
    }

    protected static int status(HttpClient client, ClassicHttpRequest request) throws IOException {
        return client.execute(request, HttpResponse::getCode);
    }

    protected static HttpPost post(String url, String body) {
        return post(url, new StringEntity(body, UTF_8));
    }

    protected static HttpPost post(String url, HttpEntity body) {
        var post = new HttpPost(url);
        post.setEntity(body);
        return post;
    }

    protected static HttpEntity oneShot(String body) {
        return new InputStreamEntity(new ByteArrayInputStream(body.getBytes(UTF_8)), null);
    }

    /** A resolver that takes every name to these loopback addresses. */
    protected static DnsResolver resolvingTo(String... addresses) {
        return host -> {
            var resolved = new InetAddress[addresses.length];
            for (int i = 0; i < resolved.length; i++) {
                resolved[i] = InetAddress.getByName(addresses[i]);
            }
            return resolved;
        };
    }

    /** Work on another thread, which the test can interrupt. */
    protected record Background<T>(Thread thread, FutureTask<T> task) {

        public static <T> Background<T> run(Callable<T> work) {
            var task = new FutureTask<>(work);
            var thread = new Thread(task, "caller");
            thread.start();
            return new Background<>(thread, task);
        }

        /** Waits until the work has come to a method of this name, for a test of what ends a wait there. */
        public void awaitInside(String method) {
            Await.until(
                    "the work is inside " + method,
                    () -> Stream.of(thread.getStackTrace())
                            .anyMatch(frame -> frame.getMethodName().equals(method)));
        }

        public T result() throws Exception {
            return task.get(20, TimeUnit.SECONDS);
        }

        public Throwable failure() {
            Throwable thrown = catchThrowable(this::result);
            assertThat(thrown).isInstanceOf(ExecutionException.class);
            return thrown.getCause();
        }
    }
}
