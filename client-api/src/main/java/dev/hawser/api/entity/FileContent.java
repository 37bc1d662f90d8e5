package dev.hawser.api.entity;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.AbstractHttpEntity;

/** A file as a part of a form, with the size that it had when it was added. */
final class FileContent extends AbstractHttpEntity {

    private static final int BUFFER_SIZE = 64 * 1024;

    private final Path file;
    private final long size;

    FileContent(Path file, ContentType type) throws IOException {
        super(type, null);
        var attributes = Files.readAttributes(file, BasicFileAttributes.class);
        if (attributes.isDirectory()) {
            throw new FileSystemException(file.toString(), null, "is a directory");
        }
        this.file = file;
        // A pipe or device has no size, and cannot be read twice.
        this.size = attributes.isRegularFile() ? attributes.size() : -1;
    }

    @Override
    public long getContentLength() {
        return size;
    }

    @Override
    public boolean isRepeatable() {
        return size >= 0;
    }

    @Override
    public boolean isStreaming() {
        return false;
    }

    @Override
    public InputStream getContent() throws IOException {
        return Files.newInputStream(file);
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        var buffer = new byte[size < 0 ? BUFFER_SIZE : (int) Math.min(BUFFER_SIZE, size + 1)];
        try (InputStream in = getContent()) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                out.write(buffer, 0, count);
            }
        }
    }

    @Override
    public void close() {}
}
