package dev.hawser.stress;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClient;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.connect.SSLConnectionSocketFactory;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

/**
 * Many threads on a small pool, against a server and callers that misbehave at random. The seed fixes what happens to
 * each call; how the calls interleave is up to the machine.
 *
 * @param slack how long a call may outlive its timeout, and a resource its owner
 */
public record Soak(int calls, int threads, long seed, Duration slack) {
    /** Takes the number of calls and the seed, prints a report, and exits with 1 if anything was violated. */
    public static void main(String[] args) throws IOException, InterruptedException {
        if (args.length != 2 || !args[0].matches("[1-9]\\d{0,6}") || !args[1].matches("-?\\d{1,18}")) {
            System.err.println("Usage: Soak CALLS SEED, with 1 to 9999999 calls");
            System.exit(2);
        }
        var soak = new Soak(Integer.parseInt(args[0]), 64, Long.parseLong(args[1]), Duration.ofSeconds(2));
        System.out.println(soak);
        long start = System.nanoTime();
        Report report = soak.run(UnaryOperator.identity());
        System.out.println(report);
        System.out.println((report.violations().isEmpty() ? "Passed" : "FAILED") + " in "
                + Duration.ofNanos(System.nanoTime() - start).toSeconds() + " s");
        System.exit(report.violations().isEmpty() ? 0 : 1);
    }

    /** Runs the calls through a wrapper of the client, with which tests show that each violation is noticed. */
    Report run(UnaryOperator<HttpClient> wrapper) throws IOException, InterruptedException {
        var report = new Report();
        try (var leftovers = new Leftovers(report, slack);
                var server = new FaultyServer(seed, calls, report);
                PoolingHttpClientConnectionManager pool = newPool();
                CloseableHttpClient client =
                        HttpClients.custom().setConnectionManager(pool).build()) {
            ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);
            try {
                drive(new Caller(wrapper.apply(client), server, timer, slack, report), report);
            } finally {
                timer.shutdown();
            }
            leftovers.checkLeases(pool);
            report.connections(server.connectionCount());
        }
        return report;
    }

    /** The two routes' limits add up to more than the total, so they also take connections from each other. */
    private PoolingHttpClientConnectionManager newPool() {
        PoolingHttpClientConnectionManager pool = PoolingHttpClientConnectionManager.custom()
                .setSocketFactory("https", new SSLConnectionSocketFactory(TestCertificates.clientContext()))
                .build();
        pool.setMaxTotal(threads / 2);
        pool.setDefaultMaxPerRoute(threads / 4 + 1);
        return pool;
    }

    private void drive(Caller caller, Report report) throws InterruptedException {
        var next = new AtomicInteger();
        ExecutorService workers = Executors.newFixedThreadPool(threads);
        for (int i = 0; i < threads; i++) {
            workers.execute(() -> {
                for (int id = next.getAndIncrement(); id < calls; id = next.getAndIncrement()) {
                    caller.call(Plan.of(seed, id));
                }
            });
        }
        workers.shutdown();
        Duration limit = Plan.AMPLE.plus(slack).plusMillis(2L * calls);
        if (!workers.awaitTermination(limit.toMillis(), TimeUnit.MILLISECONDS)) {
            int begun = Math.min(next.getAndSet(calls), calls);
            report.add(
                    Violation.OVERDUE_CALL,
                    "unfinished after " + limit.toSeconds() + " s, with " + begun + " calls begun");
            workers.shutdownNow();
        }
    }
}
