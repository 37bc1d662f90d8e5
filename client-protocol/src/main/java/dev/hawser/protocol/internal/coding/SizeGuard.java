package dev.hawser.protocol.internal.coding;

import org.apache.hc.core5.http.ContentTooLongException;
import org.jspecify.annotations.Nullable;

/** Limits what one body decodes to. Not thread-safe. */
final class SizeGuard {

    /** Up to here any ratio passes: small bodies of zeros or padding are ordinary. */
    private static final long FREE_BYTES = 64L << 20;

    /** Text and logs reach about 50 to 1, and a deflate bomb about 1,000 to 1. */
    private static final int HIGHEST_RATIO = 200;

    private final @Nullable Long limit;
    private final long[] decoded;
    private long received;

    SizeGuard(@Nullable Long limit, int layers) {
        this.limit = limit;
        this.decoded = new long[layers];
    }

    /** Counts bytes as the server sent them. */
    void received(int count) {
        received += count;
    }

    /** Counts the output of a layer. Inner layers count too, since a bomb there can burn time and yield nothing. */
    void decoded(int layer, int count) throws ContentTooLongException {
        decoded[layer] += count;
        long size = decoded[layer];
        if (limit != null && size <= limit) {
            return;
        }
        if (limit != null && layer == decoded.length - 1) {
            throw new ContentTooLongException("The body decodes to more than the limit of " + limit
                    + " bytes. Raise setMaxDecodedSize to accept it.");
        }
        if (size > FREE_BYTES && size / HIGHEST_RATIO > received) {
            throw new ContentTooLongException("The body looks like a decompression bomb: " + received
                    + " bytes decoded to " + size + ". Use setMaxDecodedSize to accept it.");
        }
    }
}
