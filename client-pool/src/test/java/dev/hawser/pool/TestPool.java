package dev.hawser.pool;

import dev.hawser.api.MonotonicClock;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hc.core5.pool.PoolReusePolicy;
import org.apache.hc.core5.pool.PoolStats;

/** A pool of connections to a {@link Peer}, with hooks that a test can replace. */
final class TestPool extends AbstractConnPool<String, Peer.Connection, TestPool.Entry> {

    static final class Entry extends PoolEntry<String, Peer.Connection> {
        Entry(String route, Peer.Connection connection) {
            super(route, connection);
        }

        @Override
        public void close() {
            getConnection().close();
        }

        @Override
        public boolean isClosed() {
            return getConnection().isClosed();
        }
    }

    final Peer peer;
    Consumer<Entry> onCreate = entry -> {};
    Predicate<Entry> validator = entry -> true;
    Consumer<Entry> onReuse = entry -> {};
    Consumer<Entry> onLease = entry -> {};
    Consumer<Entry> onRelease = entry -> {};

    /** Creates a pool whose clock stands still. */
    TestPool(int perRoute, int total) {
        this(perRoute, total, () -> 0);
    }

    TestPool(int perRoute, int total, MonotonicClock clock) {
        this(new Peer(), perRoute, total, PoolReusePolicy.LIFO, clock);
    }

    TestPool(Peer peer, int perRoute, int total, PoolReusePolicy policy, MonotonicClock clock) {
        super(peer, perRoute, total, policy, clock);
        this.peer = peer;
    }

    /** Returns the entry of a lease that must have been served already. */
    static Entry entryOf(Future<Entry> lease) {
        if (!lease.isDone()) {
            throw new AssertionError("The lease is still waiting");
        }
        try {
            return lease.get();
        } catch (ExecutionException | InterruptedException e) {
            throw new AssertionError("The lease failed", e);
        }
    }

    Future<Entry> ask(String route) {
        return lease(route, null, null);
    }

    Entry take(String route) {
        return entryOf(ask(route));
    }

    /** Leaves an entry with this state idle, and returns it. */
    Entry idle(String route, Object state) {
        Entry entry = entryOf(lease(route, state, null));
        entry.setState(state);
        release(entry, true);
        return entry;
    }

    Entry await(String route) {
        try {
            return leaseBlocking(route, null, null);
        } catch (IOException | InterruptedException | TimeoutException e) {
            throw new AssertionError("The lease failed", e);
        }
    }

    String figures() {
        PoolStats stats = getTotalStats();
        return stats.getLeased() + " leased, " + stats.getAvailable() + " idle, " + stats.getPending() + " waiting";
    }

    @Override
    protected Entry createEntry(String route, Peer.Connection connection) {
        Entry entry = new Entry(route, connection);
        onCreate.accept(entry);
        return entry;
    }

    @Override
    protected boolean validate(Entry entry) {
        return validator.test(entry);
    }

    @Override
    protected void onReuse(Entry entry) {
        onReuse.accept(entry);
    }

    @Override
    protected void onLease(Entry entry) {
        onLease.accept(entry);
    }

    @Override
    protected void onRelease(Entry entry) {
        onRelease.accept(entry);
    }
}
