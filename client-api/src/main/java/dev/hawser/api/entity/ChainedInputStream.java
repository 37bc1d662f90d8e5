package dev.hawser.api.entity;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.hc.core5.http.StreamClosedException;
import org.jspecify.annotations.Nullable;

/**
 * Reads streams one after another, opening each when its turn comes. Unlike {@code SequenceInputStream} it opens none
 * on closing, and never moves past one that failed.
 */
class ChainedInputStream extends InputStream {

    /** Opens one of the streams. */
    interface Link {
        InputStream open() throws IOException;

        static Link of(byte[] bytes) {
            return () -> new ByteArrayInputStream(bytes);
        }
    }

    private final Iterator<Link> links;
    private @Nullable InputStream current;
    private boolean usable = true;

    ChainedInputStream(List<Link> links) {
        this.links = links.iterator();
    }

    @Override
    public int read() throws IOException {
        var one = new byte[1];
        return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, buffer.length);
        if (!usable) {
            throw new StreamClosedException("The body has been closed, or its source has failed");
        }
        usable = false;
        int count = length == 0 ? 0 : readNext(buffer, offset, length);
        usable = true;
        return count;
    }

    private int readNext(byte[] buffer, int offset, int length) throws IOException {
        while (current != null || links.hasNext()) {
            if (current == null) {
                current = links.next().open();
            }
            int count = current.read(buffer, offset, length);
            if (count >= 0) {
                return count;
            }
            current.close();
            current = null;
        }
        return -1;
    }

    @Override
    public void close() throws IOException {
        usable = false;
        if (current != null) {
            current.close();
        }
    }
}
