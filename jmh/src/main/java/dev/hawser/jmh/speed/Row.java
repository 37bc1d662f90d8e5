package dev.hawser.jmh.speed;

import static dev.hawser.jmh.speed.Library.HAWSER;
import static dev.hawser.jmh.speed.Library.HELIDON;
import static dev.hawser.jmh.speed.Library.HTTPCLIENT4;
import static dev.hawser.jmh.speed.Library.HTTPCLIENT5;
import static dev.hawser.jmh.speed.Library.JDK;
import static dev.hawser.jmh.speed.Library.JETTY;
import static dev.hawser.jmh.speed.Library.OKHTTP;
import static dev.hawser.jmh.speed.Library.REACTOR_NETTY;
import static dev.hawser.jmh.speed.Library.VERTX;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A piece of work and those who do it. The first entrant is the one that is judged. */
@SuppressWarnings("ImmutableEnumChecker") // the lists are immutable
enum Row {
    GET("1 KiB GET, 8 threads", 8, withProbedFloor()),
    GET_SINGLE("1 KiB GET, 1 thread", 1, withProbedFloor()),
    POST("1 KiB POST, 8 threads", 8, withProbedFloor()),
    TLS("1 KiB GET over TLS, 8 threads", 8, everyone()),
    TLS_NEW("A new TLS connection for each GET", 8, libraries(HAWSER, HTTPCLIENT5, HTTPCLIENT4, OKHTTP, JDK)),
    VIRTUAL(
            "1 KiB GET, 1,000 virtual threads",
            1000,
            libraries(HAWSER, HTTPCLIENT5, HTTPCLIENT4, OKHTTP, JDK, HELIDON)),
    PROTECTED("GET with protection, 8 threads", 8, with(Variant.PROTECTED, libraries(HAWSER))),
    CROWD("64 threads on 8 connections", 64, withApache()),
    CHAIN("Whole chain in memory", 1, withApache()),
    POOL_SINGLE("Lease and release, 1 thread", 1, withApache()),
    POOL("Lease and release, 8 threads", 8, withApache()),
    POOL_ROUTES("Lease and release, 1,000 routes", 1, sizes(1000, 1)),
    DOWNLOAD("64 MiB download", 1, everyone()),
    UPLOAD("64 MiB file upload", 1, with(Variant.PATH_ENTITY, everyone())),
    STARTUP("JVM start to first response", 1, everyone()),
    ASYNC("Async GET over HTTP/1.1", 1, async(VERTX, REACTOR_NETTY, JETTY, HTTPCLIENT5)),
    ASYNC_H2("Async GET over HTTP/2", 1, async(VERTX, REACTOR_NETTY, JETTY, HTTPCLIENT5, OKHTTP)),
    ASYNC_H2_TLS("Async GET over HTTP/2 and TLS", 1, async(VERTX, OKHTTP, JDK)),
    CHAINED("Chained GETs over HTTP/1.1", 1, async(VERTX)),
    CHAINED_H2("Chained GETs over HTTP/2", 1, async(VERTX)),
    ASYNC_PROTECTED("Async GET with protection", 1, with(Variant.PROTECTED, libraries(HAWSER))),
    JDK_API("The JDK's API: send, 8 threads", 8, libraries(HAWSER, JDK)),
    JDK_API_SINGLE("The JDK's API: send, 1 thread", 1, libraries(HAWSER, JDK)),
    JDK_API_POST("The JDK's API: send a POST, 8 threads", 8, libraries(HAWSER, JDK)),
    JDK_API_H2("The JDK's API: send over HTTP/2 and TLS, 8 threads", 8, libraries(HAWSER, JDK)),
    JDK_API_H2_SINGLE("The JDK's API: send over HTTP/2 and TLS, 1 thread", 1, libraries(HAWSER, JDK)),
    JDK_API_ASYNC("The JDK's API: sendAsync, 32 in flight", 1, libraries(HAWSER, JDK)),
    H2("Blocking GET over HTTP/2, 8 threads", 8, libraries(HAWSER, OKHTTP)),
    H2_CROWD("Blocking GET over HTTP/2, 64 threads", 64, libraries(HAWSER, OKHTTP)),
    H2_SINGLE("Blocking GET over HTTP/2, 1 thread", 1, libraries(HAWSER, OKHTTP)),
    H2_FAR("64 MiB over HTTP/2, 100 ms away", 1, libraries(HAWSER, OKHTTP)),
    H2_TLS("Blocking GET over HTTP/2 and TLS, 8 threads", 8, libraries(HAWSER, JDK, OKHTTP)),
    H2_TLS_CROWD("Blocking GET over HTTP/2 and TLS, 64 threads", 64, libraries(HAWSER, JDK, OKHTTP)),
    H2_TLS_FAR("64 MiB over HTTP/2 and TLS, 100 ms away", 1, libraries(HAWSER, JDK, OKHTTP)),
    FLAT_ROUTES("Ten times the routes, all in use", 1, sizes(1000, 100)),
    FLAT_IDLE_ROUTES("Ten times the routes, 100 in use", 1, sizes(1000, 100)),
    FLAT_COOKIES("Ten times the cookies", 1, sizes(3000, 300)),
    FLAT_WAITERS("Ten times the waiters", 0, sizes(640, 64));

    final String title;
    final List<Entrant> entrants;
    private final int threads;

    Row(String title, int threads, List<Entrant> entrants) {
        this.title = title;
        this.threads = threads;
        this.entrants = entrants;
    }

    /** Returns the name on the command line. */
    String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static Row withId(String id) {
        return Stream.of(values())
                .filter(row -> row.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("There is no row \"" + id + "\". The rows are "
                        + Stream.of(values()).map(Row::id).toList()));
    }

    int threads(Entrant entrant) {
        return this == FLAT_WAITERS ? entrant.size() : threads;
    }

    /** Returns whether threads queue for connections, so that the longest call is worth the cost of timing each. */
    boolean queues() {
        return this == CROWD || this == FLAT_WAITERS;
    }

    boolean isBulk() {
        return this == DOWNLOAD || this == UPLOAD || isFar();
    }

    boolean isFar() {
        return this == H2_FAR || this == H2_TLS_FAR;
    }

    String label(Entrant entrant) {
        if (entrant.size() == 0) {
            return entrant.library().label + entrant.variant().suffix;
        }
        String unit = switch (this) {
            case FLAT_COOKIES -> "cookie";
            case FLAT_WAITERS -> "thread";
            default -> "route";
        };
        return String.format(Locale.ROOT, "%,d %s%s", entrant.size(), unit, entrant.size() == 1 ? "" : "s");
    }

    private static List<Entrant> everyone() {
        return libraries(HAWSER, HTTPCLIENT5, HTTPCLIENT4, OKHTTP, JDK, Library.FLOOR);
    }

    private static List<Entrant> withProbedFloor() {
        return libraries(HAWSER, HTTPCLIENT5, HTTPCLIENT4, OKHTTP, JDK, Library.PROBED, Library.FLOOR);
    }

    /** The other clients have neither a limit on connections nor a pool that can be used alone. */
    private static List<Entrant> withApache() {
        return libraries(HAWSER, HTTPCLIENT5, HTTPCLIENT4);
    }

    private static List<Entrant> async(Library... peers) {
        var entrants = new ArrayList<>(libraries(HAWSER));
        entrants.addAll(libraries(peers));
        return with(Variant.IO_THREAD, entrants);
    }

    /** Puts another set-up of Hawser in second place. */
    private static List<Entrant> with(Variant variant, List<Entrant> others) {
        var entrants = new ArrayList<>(others);
        entrants.add(Result.VARIANT, new Entrant(HAWSER, variant, 0));
        return List.copyOf(entrants);
    }

    private static List<Entrant> libraries(Library... libraries) {
        return Stream.of(libraries)
                .map(library -> new Entrant(library, Variant.DEFAULT, 0))
                .toList();
    }

    private static List<Entrant> sizes(int large, int small) {
        return List.of(new Entrant(HAWSER, Variant.DEFAULT, large), new Entrant(HAWSER, Variant.DEFAULT, small));
    }
}
