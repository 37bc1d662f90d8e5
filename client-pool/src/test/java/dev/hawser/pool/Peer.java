package dev.hawser.pool;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** The far end of a pool's connections, which counts them as a server would. */
final class Peer implements ConnFactory<String, Peer.Connection> {

    interface Step {
        void run() throws IOException;
    }

    final class Connection implements AutoCloseable {
        private final String route;
        private final AtomicBoolean closed = new AtomicBoolean();
        private final AtomicBoolean inUse = new AtomicBoolean();

        private Connection(String route) {
            this.route = route;
        }

        /** Runs the work as the connection's one user. */
        void use(Runnable work) {
            if (!inUse.compareAndSet(false, true)) {
                throw new AssertionError("The connection has two holders");
            }
            work.run();
            if (isClosed()) {
                throw new AssertionError("The connection was closed under its holder");
            }
            inUse.set(false);
        }

        boolean isClosed() {
            return closed.get();
        }

        @Override
        public void close() {
            if (closed.compareAndSet(false, true)) {
                try {
                    whileClosing.run();
                } finally {
                    count(route, -1);
                }
            }
        }
    }

    Step beforeConnect = () -> {};
    Runnable whileClosing = () -> {};

    private final Map<String, Integer> openByRoute = new HashMap<>();
    private int open;
    private int opened;
    private int peak;
    private int peakOfOneRoute;

    @Override
    public Connection create(String route) throws IOException {
        beforeConnect.run();
        count(route, 1);
        return new Connection(route);
    }

    private synchronized void count(String route, int change) {
        open += change;
        opened += Math.max(0, change);
        peak = Math.max(peak, open);
        peakOfOneRoute = Math.max(peakOfOneRoute, openByRoute.merge(route, change, Integer::sum));
    }

    synchronized int open() {
        return open;
    }

    synchronized int opened() {
        return opened;
    }

    synchronized int peak() {
        return peak;
    }

    synchronized int peakOfOneRoute() {
        return peakOfOneRoute;
    }
}
