package dev.hawser.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The pool knows nothing of HTTP: here it caps the open files of a program that reads many. */
class OpenFilePoolTest {

    private static final class OpenFile extends PoolEntry<Path, FileChannel> {
        OpenFile(Path path, FileChannel channel) {
            super(path, channel);
        }

        @Override
        public void close() {
            try {
                getConnection().close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public boolean isClosed() {
            return !getConnection().isOpen();
        }
    }

    private final AbstractConnPool<Path, FileChannel, OpenFile> files =
            new AbstractConnPool<>(path -> FileChannel.open(path), 1, 2) {
                @Override
                protected OpenFile createEntry(Path path, FileChannel channel) {
                    return new OpenFile(path, channel);
                }
            };

    @Test
    void keepsTheMostRecentFilesOpen(@TempDir Path directory) throws Exception {
        List<FileChannel> channels = new ArrayList<>();
        for (String name : List.of("a", "b", "a", "c")) {
            OpenFile file = files.leaseBlocking(Files.writeString(directory.resolve(name), name), null, null);
            ByteBuffer content = ByteBuffer.allocate(1);
            file.getConnection().read(content, 0);
            assertThat((char) content.get(0)).isEqualTo(name.charAt(0));
            channels.add(file.getConnection());
            files.release(file, true);
        }

        assertThat(channels.get(2)).isSameAs(channels.get(0));
        assertThat(channels).map(FileChannel::isOpen).containsExactly(true, false, true, true);
        assertThatThrownBy(() -> files.leaseBlocking(directory.resolve("missing"), null, null))
                .isInstanceOf(NoSuchFileException.class);
        files.shutdown();
        assertThat(channels).noneMatch(FileChannel::isOpen);
    }
}
