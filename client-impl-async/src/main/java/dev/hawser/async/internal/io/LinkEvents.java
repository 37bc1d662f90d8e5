package dev.hawser.async.internal.io;

/** Brings the reactor's events into a link's strand. */
final class LinkEvents {

    /** The owner is usually a caller in the middle of one write, which ends sooner than a hand-over would. */
    private static final int TRIES = 8;

    private final Link link;
    private final Strand strand;
    private final NioSocket socket;
    private final Link.Task read;

    LinkEvents(Link link, Strand strand, NioSocket socket) {
        this.link = link;
        this.strand = strand;
        this.socket = socket;
        this.read = link::read;
    }

    /** Hears that the socket can be read, or else written to. */
    void onReady(boolean readable) {
        handle(readable ? read : () -> {});
    }

    /** Reads on a caller's thread. Returns false if another thread keeps the strand. */
    boolean tryRead() {
        return tryPerform(read);
    }

    @SuppressWarnings("ThreadPriorityCheck") // only speed depends on the yield
    private boolean tryPerform(Link.Task task) {
        for (int i = 0; i < TRIES; i++) {
            if (strand.tryEnter()) {
                link.perform(task);
                strand.drain();
                return true;
            }
            Thread.yield();
        }
        return false;
    }

    private void handle(Link.Task task) {
        if (tryPerform(task)) {
            // An interrupt that a user's callback leaves behind would end the reactor.
            Thread.interrupted();
            return;
        }
        // The socket stays ready, so the reactor would spin until the owner is done.
        socket.setInterest(0);
        link.post(() -> {
            link.restoreInterest();
            task.run();
        });
    }

    void onFailure(Exception cause) {
        link.abort(cause);
    }

    void onShutDown() {
        if (link.isOpen()) {
            link.abort(LoopSocket.shutDownFailure());
        }
    }
}
