package dev.hawser.jmh.speed;

import static dev.hawser.jmh.speed.AsyncWorkloads.chained;
import static dev.hawser.jmh.speed.AsyncWorkloads.fromOneThread;
import static dev.hawser.jmh.speed.Workload.check;

import java.nio.file.Path;
import java.util.stream.IntStream;

/** Sets up the work of each row. */
final class Workloads {

    static final int CONNECTIONS = 8;

    private static final int ROUTES_IN_USE = 100;

    private Workloads() {}

    static Workload of(Row row, Entrant entrant, Site site) throws Exception {
        Library library = entrant.library();
        Variant variant = entrant.variant();
        String small = site.plain() + Site.SMALL_PATH;
        return switch (row) {
            case GET, GET_SINGLE, CROWD, FLAT_WAITERS, PROTECTED -> get(open(entrant), small, Site.SMALL);
            case VIRTUAL -> get(library.open(row.threads(entrant)), small, Site.SMALL);
            case TLS_NEW -> get(open(entrant), site.tls() + Site.CLOSING_PATH, Site.SMALL);
            case TLS -> get(open(entrant), site.tls() + Site.SMALL_PATH, Site.SMALL);
            case DOWNLOAD -> get(open(entrant), site.plain() + Site.LARGE_PATH, Site.LARGE);
            case POST -> post(open(entrant), site.plain() + Site.POST_PATH);
            case UPLOAD -> put(open(entrant), site.plain() + Site.SINK_PATH, site.largeFile());
            case CHAIN -> get(inMemory(library), small, Site.SMALL);
            case POOL, POOL_SINGLE, POOL_ROUTES -> Pools.leaseAndRelease(library, Math.max(1, entrant.size()));
            case ASYNC, ASYNC_PROTECTED -> fromOneThread(library.openAsync(Wire.HTTP_1, variant), small);
            case ASYNC_H2 -> fromOneThread(library.openAsync(Wire.H2C, variant), site.h2c() + Site.SMALL_PATH);
            case ASYNC_H2_TLS -> fromOneThread(library.openAsync(Wire.H2, variant), site.tls() + Site.SMALL_PATH);
            case CHAINED -> chained(library.openAsync(Wire.HTTP_1, variant), small);
            case CHAINED_H2 -> chained(library.openAsync(Wire.H2C, variant), site.h2c() + Site.SMALL_PATH);
            case JDK_API, JDK_API_SINGLE -> get(new JdkClient(library, Wire.HTTP_1), small, Site.SMALL);
            case JDK_API_POST -> post(new JdkClient(library, Wire.HTTP_1), site.plain() + Site.POST_PATH);
            case JDK_API_H2, JDK_API_H2_SINGLE ->
                get(new JdkClient(library, Wire.H2), site.tls() + Site.SMALL_PATH, Site.SMALL);
            case JDK_API_ASYNC -> fromOneThread(new JdkClient(library, Wire.HTTP_1), small);
            case H2, H2_CROWD, H2_SINGLE -> get(overHttp2(library, Wire.H2C), site.h2c() + Site.SMALL_PATH, Site.SMALL);
            case H2_FAR -> get(overHttp2(library, Wire.H2C), site.farH2c() + Site.LARGE_PATH, Site.LARGE);
            case H2_TLS, H2_TLS_CROWD -> get(overHttp2(library, Wire.H2), site.tls() + Site.SMALL_PATH, Site.SMALL);
            case H2_TLS_FAR -> get(overHttp2(library, Wire.H2), site.farTls() + Site.LARGE_PATH, Site.LARGE);
            case FLAT_ROUTES -> manyRoutes(entrant.size(), entrant.size());
            case FLAT_IDLE_ROUTES -> manyRoutes(entrant.size(), ROUTES_IN_USE);
            case FLAT_COOKIES -> get(HawserClient.inMemory(CONNECTIONS, entrant.size()), small, Site.SMALL);
            case STARTUP -> throw new IllegalArgumentException("A start cannot be repeated within a JVM");
        };
    }

    private static Client open(Entrant entrant) {
        return entrant.variant() == Variant.DEFAULT
                ? entrant.library().open(CONNECTIONS)
                : HawserClient.overSockets(CONNECTIONS, entrant.variant());
    }

    private static Workload get(Client client, String url, long length) {
        return new Workload((turn, buffer) -> check(client.get(url, buffer), length), client);
    }

    private static Workload post(Client client, String url) {
        byte[] body = new byte[Site.SMALL];
        return new Workload((turn, buffer) -> check(client.post(url, body, buffer), Site.RECEIPT), client);
    }

    private static Workload put(Client client, String url, Path file) {
        return new Workload((turn, buffer) -> check(client.put(url, file, buffer), Site.RECEIPT), client);
    }

    private static Client overHttp2(Library library, Wire wire) {
        return switch (library) {
            case HAWSER -> HawserClient.overHttp2(wire);
            case OKHTTP -> OkClient.overHttp2(wire);
            case JDK -> new JdkClient(library, wire);
            default -> throw new IllegalArgumentException(library + " is in no row of blocking HTTP/2");
        };
    }

    private static Client inMemory(Library library) {
        return switch (library) {
            case HAWSER -> HawserClient.inMemory(CONNECTIONS, 0);
            case HTTPCLIENT5 -> Httpclient5Client.inMemory(CONNECTIONS);
            case HTTPCLIENT4 -> Httpclient4Client.inMemory(CONNECTIONS);
            default -> throw new IllegalArgumentException(library.label + " is not run in memory");
        };
    }

    /** Every route gets a connection, and then some are called in turn. The ports only tell them apart: nothing is dialled. */
    private static Workload manyRoutes(int count, int inUse) throws Exception {
        Client client = HawserClient.inMemory(count, 0);
        String[] urls = IntStream.range(0, count)
                .mapToObj(i -> "http://127.0.0.1:" + (10_000 + i) + Site.SMALL_PATH)
                .toArray(String[]::new);
        for (String url : urls) {
            client.get(url, new byte[Site.SMALL]);
        }
        return new Workload(
                (turn, buffer) -> check(client.get(urls[(int) (turn % inUse)], buffer), Site.SMALL), client);
    }
}
