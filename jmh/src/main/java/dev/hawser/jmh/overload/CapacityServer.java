package dev.hawser.jmh.overload;

import dev.hawser.jmh.overload.Timeline.Series;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.impl.bootstrap.HttpServer;
import org.apache.hc.core5.http.impl.bootstrap.ServerBootstrap;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.io.CloseMode;

/**
 * A loopback server with a number of workers, a bounded queue, and an immediate 503 beyond it. Work is a timed wait
 * that is booked on arrival, so capacity does not depend on the processor or on when threads are scheduled.
 */
final class CapacityServer implements AutoCloseable {

    private static final long REJECTED = -1;

    private final Scenario scenario;
    private final Timeline timeline;
    private final LongSupplier elapsed;
    private final HttpServer server;

    private final Random random = new Random(1);

    /** When each admitted request will be done, earliest first. */
    private final List<Long> bookings = new ArrayList<>();

    CapacityServer(Scenario scenario, Timeline timeline, LongSupplier elapsed) throws IOException {
        this.scenario = scenario;
        this.timeline = timeline;
        this.elapsed = elapsed;
        server = ServerBootstrap.bootstrap()
                .setLocalAddress(InetAddress.getLoopbackAddress())
                .setCanonicalHostName("localhost")
                .setSocketConfig(SocketConfig.custom()
                        .setTcpNoDelay(true)
                        .setBacklogSize(1024)
                        .build())
                .setRequestRouter((request, context) -> (unused, response, same) -> handle(response))
                .create();
        server.start();
    }

    URI uri() {
        return URI.create(
                new HttpHost("http", server.getInetAddress().getHostAddress(), server.getLocalPort()).toURI() + "/");
    }

    private void handle(ClassicHttpResponse response) {
        long now = elapsed.getAsLong();
        timeline.count(Series.ATTEMPTS, now);
        long done = book(now);
        if (done == REJECTED) {
            timeline.count(Series.REJECTED, now);
        }
        Run.sleepUntil(done, elapsed);
        response.setCode(done == REJECTED ? HttpStatus.SC_SERVICE_UNAVAILABLE : HttpStatus.SC_OK);
        response.setEntity(new StringEntity(done == REJECTED ? "busy" : "done"));
    }

    private synchronized long book(long now) {
        bookings.removeIf(done -> done <= now);
        int workers = scenario.workers((int) TimeUnit.NANOSECONDS.toSeconds(now));
        if (workers == 0 || bookings.size() >= workers + Scenario.QUEUE) {
            return REJECTED;
        }
        long start = bookings.size() < workers ? now : bookings.get(bookings.size() - workers);
        long done = start + (long) (random.nextDouble(0.5, 1.5) * (double) Scenario.MEAN_WORK.toNanos());
        bookings.add(done);
        Collections.sort(bookings);
        return done;
    }

    @Override
    public void close() {
        server.close(CloseMode.IMMEDIATE);
    }
}
