package dev.hawser.protocol.internal.coding;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.Checksum;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import org.apache.hc.core5.http.StreamClosedException;

/**
 * Decodes gzip (RFC 1952, any number of members), zlib (RFC 1950) and bare deflate (RFC 1951). Servers mix up their
 * names, so the first byte decides. What follows the end of the data is ignored, as browsers do.
 *
 * <p>The monitor keeps {@link #close} from freeing the inflater between two steps of another thread.
 */
final class InflateDecoder implements PushDecoder {

    private enum State {
        START,
        GZIP_HEADER,
        ZLIB_HEADER,
        DATA,
        TRAILER,
        AFTER_MEMBER,
        COMPLETE
    }

    private enum Format {
        GZIP,
        ZLIB,
        BARE
    }

    private static final int ZLIB_DICTIONARY = 0x20;

    private final boolean bareAllowed;
    private final Inflater inflater = new Inflater(true);

    private State state = State.START;
    private Format format = Format.BARE;
    private GzipHeader gzipHeader = new GzipHeader();
    private Checksum checksum = new CRC32();
    private boolean laterMember;
    private long field;
    private int fieldLength;
    private long ignored;
    private boolean closed;

    InflateDecoder(boolean bareAllowed) {
        this.bareAllowed = bareAllowed;
    }

    @Override
    public synchronized void decode(ByteBuffer source, ByteBuffer target) throws IOException {
        if (closed) {
            throw new StreamClosedException("The body has been closed");
        }
        while (state == State.DATA ? inflate(source, target) : source.hasRemaining()) {
            if (source.hasRemaining()) {
                readFraming(source);
            }
        }
    }

    private void readFraming(ByteBuffer source) throws ZipException {
        switch (state) {
            case START -> detectFormat(source.get(source.position()) & 0xff);
            case GZIP_HEADER -> readGzipHeader(source.get() & 0xff);
            case ZLIB_HEADER -> readZlibHeader(source);
            case TRAILER -> readTrailer(source);
            case AFTER_MEMBER -> beginLaterMember();
            case COMPLETE -> ignore(source);
            case DATA -> throw new AssertionError();
        }
    }

    /** Bytes that decode to nothing count against no limit on size, so endless ones would hold the call for ever. */
    private void ignore(ByteBuffer source) throws ZipException {
        ignored += source.remaining();
        source.position(source.limit());
        if (ignored > DecodedStream.MOST_LEFT_OVER) {
            throw corrupt("more than " + DecodedStream.MOST_LEFT_OVER + " bytes follow its end");
        }
    }

    private void detectFormat(int first) throws ZipException {
        // As bare deflate, the first of these is a reserved block type, and the second has padding that is not zero.
        if (first == GzipHeader.FIRST_BYTE) {
            format = Format.GZIP;
            state = State.GZIP_HEADER;
        } else if ((first & 0x8f) == 8) {
            format = Format.ZLIB;
            checksum = new Adler32();
            state = State.ZLIB_HEADER;
        } else if (bareAllowed) {
            state = State.DATA;
        } else {
            throw notGzip();
        }
    }

    private void readGzipHeader(int next) throws ZipException {
        if (!gzipHeader.accept(next)) {
            if (!laterMember) {
                throw notGzip();
            }
            state = State.COMPLETE;
        } else if (gzipHeader.isComplete()) {
            state = State.DATA;
        }
    }

    private void readZlibHeader(ByteBuffer source) throws ZipException {
        if (readField(source, 2)) {
            if ((field & 0xffff) % 31 != 0 || (field & ZLIB_DICTIONARY) != 0) {
                throw corrupt("its zlib header is wrong or asks for a dictionary");
            }
            state = State.DATA;
        }
    }

    /** Returns whether the compressed data has ended; if not, it needs more input or more room. */
    private boolean inflate(ByteBuffer source, ByteBuffer target) throws ZipException {
        int start = target.position();
        inflater.setInput(source);
        try {
            inflater.inflate(target);
        } catch (DataFormatException e) {
            ZipException failure = corrupt(String.valueOf(e.getMessage()));
            failure.initCause(e);
            throw failure;
        }
        checksum.update(target.slice(start, target.position() - start));
        if (!inflater.finished()) {
            return false;
        }
        state = format == Format.BARE ? State.COMPLETE : State.TRAILER;
        return true;
    }

    private void readTrailer(ByteBuffer source) throws ZipException {
        boolean gzip = format == Format.GZIP;
        if (!readField(source, gzip ? 8 : 4)) {
            return;
        }
        // The gzip trailer is the checksum and then the size modulo 2^32, both little-endian.
        boolean intact = gzip
                ? Long.reverseBytes(field) == (inflater.getBytesWritten() << 32 | checksum.getValue())
                : (int) field == (int) checksum.getValue();
        if (!intact) {
            throw corrupt("its checksum or size does not match");
        }
        state = gzip ? State.AFTER_MEMBER : State.COMPLETE;
    }

    private void beginLaterMember() {
        laterMember = true;
        gzipHeader = new GzipHeader();
        inflater.reset();
        checksum.reset();
        state = State.GZIP_HEADER;
    }

    /** Shifts one byte into {@link #field}, and returns whether that was the last of {@code length}. */
    private boolean readField(ByteBuffer source, int length) {
        field = field << 8 | (source.get() & 0xff);
        fieldLength = (fieldLength + 1) % length;
        return fieldLength == 0;
    }

    /** Returns whether the body is complete whatever follows, so that further input is only discarded. */
    synchronized boolean isComplete() {
        return state == State.COMPLETE;
    }

    @Override
    public synchronized void finish() throws IOException {
        if (state != State.START && state != State.AFTER_MEMBER && state != State.COMPLETE) {
            throw new ZipException("The compressed body was cut short");
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        inflater.end();
    }

    private static ZipException notGzip() {
        return new ZipException("The body is not in the format that its Content-Encoding names;"
                + " turn content compression off to read it as it is");
    }

    static ZipException corrupt(String reason) {
        return new ZipException("The compressed body is corrupt: " + reason);
    }
}
