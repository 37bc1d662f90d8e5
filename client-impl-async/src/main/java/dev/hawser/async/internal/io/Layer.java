package dev.hawser.async.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;

/** A stream of bytes that never blocks: a socket, or TLS on top of another layer. */
interface Layer {

    /** Returns how many bytes were read, which may be none, or -1 at the end. */
    int read(ByteBuffer target) throws IOException;

    /** Sends what it can, of earlier bytes too. Returns false if the socket must become writable before more can go. */
    boolean write(ByteBuffer source) throws IOException;

    /** Returns whether a read may succeed although the socket is not readable. */
    boolean hasBufferedInput();

    /** Says goodbye, if that takes no wait. */
    void closeOutput() throws IOException;

    /** The socket itself. */
    record Plain(ByteChannel channel) implements Layer {

        @Override
        public int read(ByteBuffer target) throws IOException {
            return channel.read(target);
        }

        @Override
        public boolean write(ByteBuffer source) throws IOException {
            if (source.hasRemaining()) {
                channel.write(source);
            }
            return !source.hasRemaining();
        }

        @Override
        public boolean hasBufferedInput() {
            return false;
        }

        @Override
        public void closeOutput() {}
    }
}
