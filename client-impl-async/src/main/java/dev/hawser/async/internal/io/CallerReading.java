package dev.hawser.async.internal.io;

import java.io.IOException;
import java.nio.channels.Selector;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a link is read by a {@link WaitingCaller} and not by its I/O thread, which saves each call a wake-up.
 *
 * <p>Moving the reading costs more than that. So it moves only while such callers use the link one at a time and in quick
 * succession, and it stays with them between their calls. The link is not read then, so whoever begins an exchange must
 * first look at what has arrived. Anything else that needs input gives the reading back at once.
 *
 * <p>It belongs to the link's strand, apart from {@link #tryRead} and {@link #onLeft}.
 */
public final class CallerReading {

    /** Calls that start further apart leave the reading with the I/O thread. An idle link is unread for this long at most. */
    private static final long QUICK_SUCCESSION = TimeUnit.MILLISECONDS.toNanos(100);

    /** Once the reading had to be given back, this many offers are declined, which bounds the cost of moving it in vain. */
    private static final int DECLINED = 100;

    private final Link link;
    private final NioSocket socket;
    private final LinkEvents events;
    private final Semaphore selectors;

    /** Where callers wait for the socket. It is null while the I/O thread reads. */
    private @Nullable Selector selector;

    private @Nullable WaitingCaller reader;
    private int exchanges;
    private long successionEnd;
    private int toDecline;

    CallerReading(Link link, NioSocket socket, LinkEvents events, Semaphore selectors) {
        this.link = link;
        this.socket = socket;
        this.events = events;
        this.selectors = selectors;
        successionEnd = link.now();
    }

    /** Returns whether the I/O thread has left the reading to callers. */
    boolean isOn() {
        return selector != null;
    }

    /** Reads what has arrived since the last exchange, if nobody was reading. */
    public void catchUp() {
        if (isOn() && exchanges == 0) {
            link.perform(link::read);
        }
    }

    /** Hears that an exchange has begun. */
    public void onBegin() {
        WaitingCaller caller = ++exchanges == 1 ? WaitingCaller.starting() : null;
        if (caller == null) {
            giveBack();
            return;
        }
        long now = link.now();
        if (toDecline > 0) {
            toDecline--;
        } else if (selector == null && now - successionEnd < 0) {
            selector = openSelector();
        }
        successionEnd = now + QUICK_SUCCESSION;
        if (selector != null) {
            reader = caller;
            caller.assign(this, selector);
        }
    }

    private @Nullable Selector openSelector() {
        if (!(socket instanceof LoopSocket own) || !selectors.tryAcquire()) {
            return null;
        }
        Selector opened = null;
        try {
            opened = Selector.open();
            own.watchInputIn(opened);
            return opened;
        } catch (IOException e) {
            // The process may be out of file descriptors, and the I/O thread needs no more.
            Closer.closeQuietly(opened);
            selectors.release();
            return null;
        }
    }

    /** Hears that an exchange that had begun is over. */
    public void onEnd() {
        exchanges--;
        if (reader != null && reader.isCurrent()) {
            reader.relieve();
            reader = null;
            link.wakeBy(successionEnd);
        } else {
            // The reader may still be in the selector, where the next could neither enter nor be woken.
            giveBack();
        }
    }

    void onAlarm() {
        if (isOn() && exchanges == 0) {
            if (link.now() - successionEnd >= 0) {
                closeSelector();
            } else {
                link.wakeBy(successionEnd);
            }
        }
    }

    /** Reads on the caller's thread. Returns false if another thread keeps the strand. */
    boolean tryRead() {
        return events.tryRead();
    }

    /** Hears that a caller reads no more, although its exchange may not be over. */
    void onLeft(WaitingCaller caller) {
        link.run(() -> {
            if (caller.equals(reader)) {
                giveBack();
            }
        });
    }

    /** Has the I/O thread read again, from the end of the strand's batch. */
    void giveBack() {
        if (isOn()) {
            toDecline = DECLINED;
            closeSelector();
        }
    }

    private void closeSelector() {
        Closer.closeQuietly(selector);
        selector = null;
        reader = null;
        selectors.release();
    }
}
