package dev.hawser.api.entity;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/** Holds a source to the length that it declares. Inside a larger body, nobody else could tell that it fell short. */
final class CheckedEntity extends HttpEntityWrapper {

    private final String description;
    private final long length;

    CheckedEntity(HttpEntity source, String description) {
        super(source);
        this.description = description;
        this.length = source.getContentLength();
    }

    @Override
    public long getContentLength() {
        return length;
    }

    /** Never closes {@code out}, even if the source tries to. */
    @Override
    public void writeTo(OutputStream out) throws IOException {
        var tally = new Tally();
        super.writeTo(new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                tally.add(1);
                out.write(b);
            }

            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                tally.add(count);
                out.write(bytes, offset, count);
            }

            @Override
            public void flush() throws IOException {
                out.flush();
            }
        });
        tally.end();
    }

    @Override
    public InputStream getContent() throws IOException {
        return new ChainedInputStream(List.of(super::getContent)) {
            private final Tally tally = new Tally();

            @Override
            public int read(byte[] buffer, int offset, int wanted) throws IOException {
                int count = super.read(buffer, offset, wanted);
                if (count < 0) {
                    tally.end();
                } else {
                    tally.add(count);
                }
                return count;
            }
        };
    }

    private final class Tally {

        private long total;

        void add(int count) throws IOException {
            total += count;
            if (length >= 0 && total > length) {
                throw new IOException(
                        "The " + description + " has more than the " + length + " bytes that it declared");
            }
        }

        void end() throws IOException {
            if (length >= 0 && total != length) {
                throw new IOException("The " + description + " has " + total + " bytes but declared " + length);
            }
        }
    }
}
