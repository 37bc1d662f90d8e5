package dev.hawser.jmh.speed;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;

/**
 * One library's way to make each kind of call. Each call builds its request from the text of the URL, reads the body as
 * a stream through the caller's buffer, and returns its length.
 */
interface Client extends Closeable {

    Duration READ_TIMEOUT = Duration.ofSeconds(30);

    long get(String url, byte[] buffer) throws Exception;

    long post(String url, byte[] body, byte[] buffer) throws Exception;

    long put(String url, Path file, byte[] buffer) throws Exception;

    /** Reads a successful response's body to its end, closes it and returns its length. */
    static long consume(int status, InputStream body, byte[] buffer) throws IOException {
        try (body) {
            if (status != 200) {
                throw new IOException("The server answered " + status);
            }
            long length = 0;
            for (int count = body.read(buffer); count >= 0; count = body.read(buffer)) {
                length += count;
            }
            return length;
        }
    }
}
