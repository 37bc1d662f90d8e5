package dev.hawser.consumers.pool;

import dev.hawser.pool.AbstractConnPool;
import dev.hawser.pool.PoolEntry;

/** Pools something that is not HTTP, with client-pool alone. */
public final class Main {

    private Main() {}

    private static final class Entry extends PoolEntry<String, StringBuilder> {

        Entry(String route, StringBuilder buffer) {
            super(route, buffer);
        }

        @Override
        public void close() {}

        @Override
        public boolean isClosed() {
            return false;
        }
    }

    /** Prints a buffer that two leases wrote to. */
    public static void main(String[] args) throws Exception {
        var pool = new AbstractConnPool<String, StringBuilder, Entry>(StringBuilder::new, 1, 1) {
            @Override
            protected Entry createEntry(String route, StringBuilder buffer) {
                return new Entry(route, buffer);
            }
        };
        Entry first = pool.leaseBlocking("buffer", null, null);
        first.getConnection().append(" used");
        pool.release(first, true);
        System.out.println(
                pool.leaseBlocking("buffer", null, null).getConnection().append(" twice"));
        pool.shutdown();
    }
}
