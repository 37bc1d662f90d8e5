package dev.hawser.protocol.internal.coding;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Pulls a stream through the decoder of gzip and deflate. A read returns as soon as anything has been decoded. */
final class PushDecoderStream extends BulkInputStream {

    private final InputStream source;
    private final InflateDecoder decoder;
    private final ByteBuffer input = ByteBuffer.allocate(8192).flip();

    private PushDecoderStream(InputStream source, InflateDecoder decoder) {
        this.source = source;
        this.decoder = decoder;
    }

    /** Its return type keeps the verifier from loading this class along with its caller. */
    static InputStream of(InputStream source, InflateDecoder decoder) {
        return new PushDecoderStream(source, decoder);
    }

    @Override
    protected int readSome(byte[] buffer, int offset, int length) throws IOException {
        ByteBuffer target = ByteBuffer.wrap(buffer, offset, length);
        while (true) {
            decoder.decode(input, target);
            if (target.position() > offset) {
                return target.position() - offset;
            }
            int count = decoder.isComplete() ? -1 : source.read(input.array());
            if (count < 0) {
                decoder.finish();
                return -1;
            }
            input.position(0).limit(count);
        }
    }

    @Override
    public void close() throws IOException {
        decoder.close();
        source.close();
    }
}
