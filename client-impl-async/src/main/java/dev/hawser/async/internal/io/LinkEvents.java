package dev.hawser.async.internal.io;

import dev.hawser.api.RequestAbortedException;
import java.nio.ByteBuffer;
import org.apache.hc.core5.reactor.IOEventHandler;
import org.apache.hc.core5.reactor.IOSession;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Brings the reactor's events into a link's strand. */
final class LinkEvents implements IOEventHandler {

    /** The owner is usually a caller in the middle of one write, which ends sooner than a hand-over would. */
    private static final int TRIES = 8;

    private final Link link;
    private final Strand strand;
    private final Link.Task read;

    LinkEvents(Link link, Strand strand) {
        this.link = link;
        this.strand = strand;
        this.read = link::read;
    }

    @Override
    public void inputReady(IOSession session, @Nullable ByteBuffer unused) {
        handle(session, read);
    }

    @Override
    public void outputReady(IOSession session) {
        handle(session, () -> {});
    }

    @SuppressWarnings("ThreadPriorityCheck") // only speed depends on the yield
    private void handle(IOSession session, Link.Task task) {
        for (int i = 0; i < TRIES; i++) {
            if (strand.tryEnter()) {
                link.perform(task);
                strand.drain();
                // An interrupt that a user's callback leaves behind would end the reactor.
                Thread.interrupted();
                return;
            }
            Thread.yield();
        }
        // The socket stays ready, so the reactor would spin until the owner is done.
        session.setEventMask(0);
        link.post(() -> {
            link.restoreInterest();
            task.run();
        });
    }

    @Override
    public void exception(IOSession session, Exception cause) {
        link.abort(cause);
    }

    @Override
    public void disconnected(IOSession session) {
        if (link.isOpen()) {
            link.abort(new RequestAbortedException("The connection's I/O reactor has been shut down"));
        }
    }

    @Override
    public void connected(IOSession session) {}

    @Override
    public void timeout(IOSession session, Timeout timeout) {}
}
