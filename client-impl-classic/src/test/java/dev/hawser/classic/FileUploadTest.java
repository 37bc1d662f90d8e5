package dev.hawser.classic;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.apache.hc.core5.http.io.entity.FileEntity;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A large file goes from the kernel straight to the socket, and must keep every promise of a body that is copied. */
class FileUploadTest extends ClientTest {

    /** More than the buffers of both sockets hold. */
    private static final int SIZE = 32 << 20;

    @TempDir
    File directory;

    private HttpPost upload(ScriptedServer server) throws IOException {
        return post(server.url("/"), new FileEntity(resize(SIZE), null));
    }

    private File resize(int size) throws IOException {
        var file = new File(directory, "body");
        try (var content = new RandomAccessFile(file, "rw")) {
            content.setLength(size);
        }
        return file;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void leavesTheConnectionFitForTheNextCall(boolean tls) throws Exception {
        var server = leaks.closing((tls ? ScriptedServer.builder().tls() : ScriptedServer.builder()).sequence(peer -> {
            peer.readHead();
            peer.respond(
                    200,
                    Long.toString(peer.readBody(OutputStream.nullOutputStream()).bodyLength()));
            peer.readRequest();
            peer.respond(200, "next");
        }));
        var client = client(HttpClients.custom().setSSLContext(TestCertificates.clientContext()));

        assertThat(text(client, post(server.url("/"), new FileEntity(resize(2_000_000), null))))
                .isEqualTo("2000000");
        assertThat(get(client, server.url("/"))).isEqualTo("next");
    }

    @ParameterizedTest
    @ValueSource(strings = {"closes", "stalls", "drains"})
    void anEarlyAnswerReachesTheCaller(String then) throws Exception {
        var server = scripted(peer -> {
            peer.readHead();
            peer.respond(413, "less");
            switch (then) {
                case "closes" -> peer.close();
                case "stalls" -> peer.stall();
                default -> peer.awaitClientClose();
            }
        });

        assertThat(text(pooled(), upload(server))).isEqualTo("less");
    }

    @Test
    void aSuccessThatComesEarlyDoesNotCutItShort() throws Exception {
        var server = scripted(peer -> {
            peer.readHead();
            peer.write("HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\n");
            peer.write(
                    Long.toString(peer.readBody(OutputStream.nullOutputStream()).bodyLength()));
        });

        assertThat(text(pooled(), upload(server))).isEqualTo(Integer.toString(SIZE));
    }

    @Test
    void aFileThatMustBeCopiedGoesInLargePieces() throws Exception {
        var sent = new CompletableFuture<String>();
        var server = scripted(peer -> {
            peer.readHead();
            sent.complete(new BufferedReader(new InputStreamReader(peer.input(), US_ASCII)).readLine());
            peer.respond(413, "");
            peer.awaitClientClose();
        });
        HttpPost chunked = upload(server);
        chunked.addHeader("Transfer-Encoding", "chunked");

        assertThat(status(pooled(), chunked)).isEqualTo(413);

        assertThat(Integer.parseInt(sent.get(), 16))
                .as("the first chunk's size")
                .isGreaterThanOrEqualTo(64 * 1024);
    }

    @ParameterizedTest
    @CsvSource({"-1, 300000, 32768", "200000, 200000, 131072", "0, 0, 0"})
    void aStreamIsReadInLargePiecesUpToItsStatedLengthAndClosed(long stated, int sent, int largestRead)
            throws Exception {
        var server = serving(request -> Reply.ok(String.valueOf(request.body().length)));
        var source = new ByteArrayInputStream(new byte[300_000]) {
            int largest;
            boolean closed;

            @Override
            public synchronized int read(byte[] bytes, int offset, int length) {
                largest = Math.max(largest, length);
                return super.read(bytes, offset, length);
            }

            @Override
            public void close() {
                closed = true;
            }
        };

        assertThat(text(pooled(), post(server.url("/"), new InputStreamEntity(source, stated, null))))
                .isEqualTo(String.valueOf(sent));
        assertThat(source.largest).isEqualTo(largestRead);
        assertThat(source.closed).isTrue();
    }

    @Test
    void timesOutWhenTheServerStopsReading() {
        var server = scripted(peer -> peer.stall());
        var client = pooled(configured(RequestConfig.custom().setSocketTimeout(Duration.ofMillis(200))));

        assertThatThrownBy(() -> text(client, upload(server))).isInstanceOf(SocketTimeoutException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void endsAtAnAbortOrInterrupt(boolean interrupt) throws Exception {
        var begun = new CountDownLatch(1);
        var server = scripted(peer -> {
            peer.readHead();
            peer.input().skipNBytes(1 << 20);
            begun.countDown();
            peer.stall();
        });
        var client = pooled();
        HttpPost request = upload(server);
        var call = Background.run(() -> text(client, request));
        begun.await();

        if (interrupt) {
            call.thread().interrupt();
        } else {
            request.abort();
        }

        assertThat(call.failure()).isInstanceOf(RequestAbortedException.class);
    }

    @ParameterizedTest
    @CsvSource({"-1000, ended after", "1, longer than"})
    void aFileThatChangesSizeDoesNotLookComplete(int change, String cause) throws Exception {
        var received = new CompletableFuture<RecordedRequest>();
        var server = scripted(peer -> {
            peer.readHead();
            resize(SIZE + change);
            received.complete(peer.readBody(OutputStream.nullOutputStream()));
        });

        assertThatThrownBy(() -> text(pooled(), upload(server)))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining(cause);

        assertThat(received.get().isComplete()).isFalse();
    }
}
