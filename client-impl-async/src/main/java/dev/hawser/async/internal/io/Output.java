package dev.hawser.async.internal.io;

import dev.hawser.api.internal.WireTap;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The bytes that a protocol has written and the socket has not yet taken. */
public final class Output {

    /** Bodies wait while this much is pending. */
    public static final int FULL = 64 * 1024;

    private final ByteBuffer standard;
    private ByteBuffer pending;
    private boolean blocked;
    private boolean broken;
    private boolean wasFull;
    Layer layer;

    @Nullable
    WireTap tap;

    Output(Layer layer, int size) {
        this.layer = layer;
        standard = ByteBuffer.allocate(size);
        pending = standard;
    }

    /** Returns whether a body should go on writing. */
    public boolean hasRoom() {
        return !broken && pending.position() < FULL;
    }

    /** Returns whether the socket has left bytes unsent. */
    public boolean isBlocked() {
        return blocked;
    }

    /** Appends bytes. */
    public void write(byte[] bytes, int offset, int length) {
        reserve(length).put(bytes, offset, length);
        if (tap != null) {
            tap.sent(bytes, offset, length);
        }
    }

    /** Appends the next bytes of a buffer that has an array. */
    @SuppressWarnings("ByteBufferBackingArray") // the offset is added
    public void write(ByteBuffer source, int length) {
        write(source.array(), source.arrayOffset() + source.position(), length);
        source.position(source.position() + length);
    }

    /** Returns the buffer, with room for this many bytes. What is put there is not logged. */
    public ByteBuffer reserve(int length) {
        if (pending.remaining() < length) {
            int needed = pending.position() + length;
            pending = ByteBuffer.allocate(needed + Math.min(needed, FULL)).put(pending.flip());
        }
        return pending;
    }

    /**
     * Returns whether everything has gone out. A failure only ends the output: the peer may have answered before it
     * closed, and reading will find either that answer or the failure.
     */
    public boolean flush() {
        if (broken) {
            pending.clear();
        } else if (!blocked) {
            wasFull |= !hasRoom();
            try {
                blocked = !layer.write(pending.flip());
                pending.compact();
            } catch (IOException e) {
                broken = true;
                pending.clear();
            }
        }
        return !broken && !blocked && pending.position() == 0;
    }

    /** Starts a round of writing, by trying a socket that was full again. */
    void beginRound() {
        wasFull = false;
        if (blocked) {
            blocked = false;
            flush();
        }
    }

    /** Returns whether there is, or may be, more to write once the socket is writable. */
    boolean wantsWritable() {
        return !broken && (blocked || wasFull);
    }

    void trim() {
        if (pending.position() == 0) {
            pending = standard.clear();
        }
    }
}
