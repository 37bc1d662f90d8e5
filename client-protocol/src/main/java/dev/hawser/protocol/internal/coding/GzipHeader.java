package dev.hawser.protocol.internal.coding;

import java.util.EnumSet;
import java.util.Iterator;
import java.util.zip.CRC32;
import java.util.zip.ZipException;

/** Checks and skips the header of a gzip member a byte at a time, keeping none of it. */
final class GzipHeader {

    static final int FIRST_BYTE = 0x1f;

    private static final int SECOND_BYTE = 0x8b;
    private static final int DEFLATE = 8;
    private static final int RESERVED_FLAGS = 0xe0;
    private static final int FIXED_LENGTH = 10;

    /** The parts in their order, each with the flag that announces it. */
    private enum Part {
        FIXED(0),
        EXTRA(4),
        NAME(8),
        COMMENT(16),
        CHECKSUM(2),
        END(0);

        final int flag;

        Part(int flag) {
            this.flag = flag;
        }
    }

    private final CRC32 checksum = new CRC32();
    private final Iterator<Part> parts = EnumSet.range(Part.EXTRA, Part.END).iterator();

    private Part part = Part.FIXED;
    private int index;
    private int flags;
    private int extraLength;

    /** Takes the next byte, and returns false if it shows that this is no gzip header. */
    boolean accept(int next) throws ZipException {
        if (part == Part.FIXED && index < 2 && next != (index == 0 ? FIRST_BYTE : SECOND_BYTE)) {
            return false;
        }
        if (part != Part.CHECKSUM) {
            checksum.update(next);
        }
        boolean partEnded = switch (part) {
            case FIXED -> acceptFixed(next);
            case EXTRA -> acceptExtra(next);
            case NAME, COMMENT -> next == 0;
            case CHECKSUM -> acceptChecksum(next);
            case END -> throw new AssertionError();
        };
        index++;
        if (partEnded) {
            index = 0;
            do {
                part = parts.next();
            } while ((flags & part.flag) != part.flag);
        }
        return true;
    }

    boolean isComplete() {
        return part == Part.END;
    }

    private boolean acceptFixed(int next) throws ZipException {
        if ((index == 2 && next != DEFLATE) || (index == 3 && (next & RESERVED_FLAGS) != 0)) {
            throw InflateDecoder.corrupt("its gzip header has an unknown method or flag");
        }
        if (index == 3) {
            flags = next;
        }
        return index == FIXED_LENGTH - 1;
    }

    private boolean acceptExtra(int next) {
        if (index < 2) {
            extraLength |= next << (8 * index);
        }
        return index == extraLength + 1;
    }

    private boolean acceptChecksum(int next) throws ZipException {
        if (next != ((checksum.getValue() >> (8 * index)) & 0xff)) {
            throw InflateDecoder.corrupt("the checksum of its gzip header does not match");
        }
        return index == 1;
    }
}
