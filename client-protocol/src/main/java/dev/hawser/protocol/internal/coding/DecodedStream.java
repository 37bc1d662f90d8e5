package dev.hawser.protocol.internal.coding;

import dev.hawser.protocol.coding.ContentDecoderFactory;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.hc.core5.http.StreamClosedException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a body through its decoders, which start at the first read. It closes the raw stream and the decoders at the
 * end and on failure, and a failure repeats rather than turn into an end. For one reader, but any thread may close it.
 */
final class DecodedStream extends BulkInputStream {

    /** How much may follow the encoded data before dropping the connection is cheaper than reading on. */
    static final int MOST_LEFT_OVER = 64 * 1024;

    private final InputStream raw;
    private final List<ContentDecoderFactory> factories;
    private final SizeGuard guard;

    /** The decoders that are yet to be closed. Whoever takes one from here closes it. */
    private final Queue<InputStream> unclosed = new ConcurrentLinkedQueue<>();

    /** The output of the last decoder first, and the raw stream last. */
    private final Deque<Metered> stages = new ArrayDeque<>(2);

    private @Nullable IOException failure;
    private boolean ended;
    private volatile boolean closed;

    DecodedStream(InputStream raw, List<ContentDecoderFactory> factories, @Nullable Long maxDecodedSize) {
        this.raw = raw;
        this.factories = factories;
        this.guard = new SizeGuard(maxDecodedSize, factories.size());
    }

    @Override
    protected int readSome(byte[] buffer, int offset, int length) throws IOException {
        if (failure != null) {
            throw failure;
        }
        if (ended) {
            return -1;
        }
        if (closed) {
            throw new StreamClosedException("The body has been closed");
        }
        try {
            if (stages.isEmpty()) {
                open();
            }
            int count = stages.getFirst().read(buffer, offset, length);
            if (count < 0) {
                end();
            }
            return count;
        } catch (IOException | RuntimeException | Error e) {
            try {
                close();
            } catch (IOException suppressed) {
                e.addSuppressed(suppressed);
            }
            if (failure != null) {
                throw failure;
            }
            throw e;
        }
    }

    private void open() throws IOException {
        Codings.checkDepth(factories);
        var start = new PushbackInputStream(raw);
        stages.push(new Metered(start, Metered.RAW));
        int first = start.read();
        if (first < 0) {
            // Servers label empty bodies too, and most decoders would call those cut short.
            return;
        }
        start.unread(first);
        for (int layer = 0; layer < factories.size(); layer++) {
            InputStream decoder = factories.get(layer).decode(stages.getFirst());
            unclosed.add(decoder);
            stages.push(new Metered(decoder, layer));
        }
        if (closed) {
            // Another thread closed this before the decoders were there to be closed.
            throw new StreamClosedException("The body has been closed");
        }
    }

    /** Reads every stage to its end, which checks its checksum and, for the raw stream, releases the connection. */
    private void end() throws IOException {
        for (Metered stage : stages) {
            if (!stage.drain()) {
                break;
            }
        }
        if (failure != null) {
            throw failure;
        }
        ended = true;
        close();
    }

    @Override
    public void close() throws IOException {
        closed = true;
        try {
            // This goes first, to wake a reader that is blocked inside a decoder.
            raw.close();
        } finally {
            closeDecoders();
        }
    }

    private void closeDecoders() throws IOException {
        try (InputStream decoder = unclosed.poll()) {
            if (decoder != null) {
                closeDecoders();
            }
        }
    }

    /** Counts a stage's bytes, and keeps its failure, which the next decoder might wrap or swallow. It ignores closing. */
    private final class Metered extends BulkInputStream {

        static final int RAW = -1;

        private final InputStream source;
        private final int layer;
        private boolean exhausted;

        Metered(InputStream source, int layer) {
            this.source = source;
            this.layer = layer;
        }

        @Override
        protected int readSome(byte[] buffer, int offset, int length) throws IOException {
            try {
                int count = exhausted ? -1 : source.read(buffer, offset, length);
                if (count < 0) {
                    exhausted = true;
                } else if (layer == RAW) {
                    guard.received(count);
                } else {
                    guard.decoded(layer, count);
                }
                return count;
            } catch (IOException e) {
                if (failure == null) {
                    failure = e;
                }
                throw e;
            }
        }

        /** Keeps a user's decoder from taking a pause for the end, as {@code GZIPInputStream} does between members. */
        @Override
        public int available() {
            return exhausted || factories.get(layer + 1) instanceof StandardDecoder ? 0 : 1;
        }

        boolean drain() throws IOException {
            if (!exhausted) {
                var scrap = new byte[512];
                int total = 0;
                while (!exhausted && total <= MOST_LEFT_OVER) {
                    total += read(scrap);
                }
            }
            return exhausted;
        }
    }
}
