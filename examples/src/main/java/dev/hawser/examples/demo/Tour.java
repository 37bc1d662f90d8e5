package dev.hawser.examples.demo;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.hc.core5.http.HttpHost;

/** Shows a retry, a redirect and many callers on a small pool. */
final class Tour {

    private static final int CALLERS = 16;
    private static final int CALLS = 64;

    private Tour() {}

    static String run(HttpHost server) throws IOException, InterruptedException, ExecutionException {
        // Only the calls on this thread are retried or redirected.
        var report = new StringBuilder();
        var connects = new AtomicInteger();
        var pool = new PoolingHttpClientConnectionManager();
        pool.setDefaultMaxPerRoute(4);
        ExecutorService callers = Executors.newFixedThreadPool(CALLERS);
        try (CloseableHttpClient client = HttpClients.custom()
                .setConnectionManager(pool)
                .addEventListener(event -> {
                    if (event instanceof HttpEvent.Retrying retry) {
                        report.append("  attempt " + retry.attempt() + " failed: " + retry.failure() + "\n");
                    } else if (event instanceof HttpEvent.Redirected redirect) {
                        report.append("  " + redirect.status() + " to " + redirect.location() + "\n");
                    } else if (event instanceof HttpEvent.Connected) {
                        connects.incrementAndGet();
                    }
                })
                .build()) {
            var text = new BasicResponseHandler();
            for (String path : List.of("/drop-once", "/moved")) {
                report.append("GET " + path + "\n");
                String reply = client.execute(server, new HttpGet(path), text);
                report.append("  " + reply + "\n");
            }

            report.append(
                    CALLS + " calls from " + CALLERS + " threads, on a pool of " + pool.getDefaultMaxPerRoute() + "\n");
            List<Callable<Boolean>> calls = IntStream.range(0, CALLS)
                    .mapToObj(n -> "/echo?" + n)
                    .<Callable<Boolean>>map(path -> () ->
                            client.execute(server, new HttpGet(path), text).equals("GET " + path))
                    .toList();
            int matched = 0;
            for (Future<Boolean> call : callers.invokeAll(calls)) {
                matched += call.get() ? 1 : 0;
            }
            return report + "  " + matched + " got their own reply\nPool " + pool.getStats(new HttpRoute(server))
                    + ", after " + connects + " connects in all";
        } finally {
            callers.shutdown();
        }
    }
}
