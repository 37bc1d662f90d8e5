package dev.hawser.jmh.speed;

import dev.hawser.pool.AbstractConnPool;
import dev.hawser.pool.PoolEntry;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.io.ModalCloseable;
import org.apache.hc.core5.pool.StrictConnPool;
import org.apache.hc.core5.util.Timeout;

/** Each library's default pool, over connections that are mere objects. A class for each, so that one loads alone. */
final class Pools {

    private static final Duration LEASE_TIMEOUT = Duration.ofSeconds(30);
    private static final int PER_ROUTE = Workloads.CONNECTIONS;

    private Pools() {}

    /** Returns a lease and a release, on each of the routes in turn. */
    static Workload leaseAndRelease(Library library, int count) {
        String[] routes = IntStream.range(0, count).mapToObj(i -> "route " + i).toArray(String[]::new);
        Cycle cycle = switch (library) {
            case HAWSER -> new Hawser(count * PER_ROUTE);
            case HTTPCLIENT5 -> new Httpclient5(count * PER_ROUTE);
            case HTTPCLIENT4 -> new Httpclient4(count * PER_ROUTE);
            default -> throw new IllegalArgumentException(library.label + " has no pool that can be used alone");
        };
        return new Workload((turn, buffer) -> cycle.leaseAndRelease(routes[(int) (turn % count)]), () -> {});
    }

    private interface Cycle {
        void leaseAndRelease(String route) throws Exception;
    }

    private static final class Hawser extends AbstractConnPool<String, Object, PoolEntry<String, Object>>
            implements Cycle {
        Hawser(int total) {
            super(route -> new Object(), PER_ROUTE, total);
        }

        @Override
        protected PoolEntry<String, Object> createEntry(String route, Object connection) {
            return new PoolEntry<>(route, connection) {
                @Override
                public void close() {}

                @Override
                public boolean isClosed() {
                    return false;
                }
            };
        }

        @Override
        public void leaseAndRelease(String route) throws Exception {
            release(leaseBlocking(route, null, LEASE_TIMEOUT), true);
        }
    }

    private static final class Httpclient5 implements Cycle {
        private static final Timeout TIMEOUT = Timeout.of(LEASE_TIMEOUT);

        private final StrictConnPool<String, ModalCloseable> pool;

        Httpclient5(int total) {
            pool = new StrictConnPool<>(PER_ROUTE, total);
        }

        @Override
        public void leaseAndRelease(String route) throws Exception {
            var entry = pool.lease(route, null, TIMEOUT, null).get(TIMEOUT.getDuration(), TIMEOUT.getTimeUnit());
            if (!entry.hasConnection()) {
                entry.assignConnection(new ModalCloseable() {
                    @Override
                    public void close(CloseMode mode) {}

                    @Override
                    public void close() {}
                });
            }
            pool.release(entry, true);
        }
    }

    private static final class Httpclient4
            extends org.apache.http.pool.AbstractConnPool<
                    String, Object, org.apache.http.pool.PoolEntry<String, Object>>
            implements Cycle {
        Httpclient4(int total) {
            super(route -> new Object(), PER_ROUTE, total);
        }

        @Override
        protected org.apache.http.pool.PoolEntry<String, Object> createEntry(String route, Object connection) {
            return new org.apache.http.pool.PoolEntry<>(route, route, connection) {
                @Override
                public void close() {}

                @Override
                public boolean isClosed() {
                    return false;
                }
            };
        }

        @Override
        public void leaseAndRelease(String route) throws Exception {
            release(lease(route, null).get(LEASE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS), true);
        }
    }
}
