package dev.hawser.transport.internal;

import java.util.concurrent.TimeUnit;

/**
 * Lets callers that have just been woken add their next requests, before a thread waits for input again. Several answers
 * are then often there at once, which saves sleeping and being woken for each. Not thread-safe.
 */
public final class CheapYield {

    /** A yield that takes longer has given the processor to other work than the calls. */
    private static final long SLOW = TimeUnit.MILLISECONDS.toNanos(1);

    /** After a slow yield there is none for this many times as long, which bounds the share of time that they cost. */
    private static final int PAUSE = 50;

    private long next = System.nanoTime();

    /** Creates one that will yield the first time. */
    public CheapYield() {}

    /** Yields the processor, unless that has lately been slow. */
    @SuppressWarnings("ThreadPriorityCheck") // nothing depends on it but speed
    public void run() {
        long start = System.nanoTime();
        if (start - next >= 0) {
            Thread.yield();
            long taken = System.nanoTime() - start;
            next = taken > SLOW ? start + PAUSE * taken : start;
        }
    }
}
