package dev.hawser.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.support.ClassicResponseBuilder;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileResponseHandlerTest {

    private final byte[] body = "0123456789".repeat(30_000).getBytes(UTF_8);
    private final ClassicHttpResponse response = ClassicResponseBuilder.create(200)
            .setEntity(body, ContentType.TEXT_PLAIN)
            .build();

    @TempDir
    Path directory;

    private Path file;

    @BeforeEach
    void writeTheOldFile() throws IOException {
        file = Files.writeString(directory.resolve("résumé 1.txt"), "old");
    }

    @Test
    void theOldFileStandsUntilTheNewOneIsWhole() throws IOException {
        var seen = new ArrayList<String>();
        var handler = new FileResponseHandler(
                file, (bytes, total) -> seen.add(bytes + "/" + total + " " + Files.readString(file)));
        assertThat(handler.handleResponse(response)).isEqualTo(file).hasBinaryContent(body);
        assertThat(seen).containsExactly("0/300000 old", "131072/300000 old", "262144/300000 old", "300000/300000 old");
        assertThat(directory.toFile().list()).hasSize(1);
    }

    @Test
    void anErrorMidwayLeavesNoTrace() {
        var failure = new StackOverflowError();
        var handler = new FileResponseHandler(file, (bytes, total) -> {
            if (bytes > 0) {
                throw failure;
            }
        });
        assertThatThrownBy(() -> handler.handleResponse(response)).isSameAs(failure);
        assertUnchanged();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 300_000})
    void anInterruptThatMeetsTheDiskEndsTheCallLikeAnyOther(long after) {
        var handler = new FileResponseHandler(file, (bytes, total) -> {
            if (bytes == after) {
                Thread.currentThread().interrupt();
            }
        });

        Throwable failure = catchThrowable(() -> handler.handleResponse(response));

        assertThat(Thread.interrupted()).isTrue();
        assertThat(failure).isInstanceOf(RequestAbortedException.class).hasMessageContaining("1.txt");
        assertUnchanged();
    }

    @Test
    void anErrorPageOrAMissingBodyIsNotSaved() {
        var handler = new FileResponseHandler(file);
        response.setCode(404);
        assertThatThrownBy(() -> handler.handleResponse(response)).isInstanceOf(HttpResponseException.class);
        assertThatThrownBy(() -> handler.handleResponse(new BasicClassicHttpResponse(204)))
                .hasMessageContaining("no body");
        assertUnchanged();
    }

    @Test
    void aBadDestinationIsNamed() {
        assertThatThrownBy(() -> new FileResponseHandler(directory).handleResponse(response))
                .hasMessageContaining("not a regular file");
        assertThatThrownBy(() -> new FileResponseHandler(directory.resolve("no/such")).handleResponse(response))
                .hasMessageContaining("such: its directory does not exist");
        assertUnchanged();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void keepsLinksAndPermissions() throws IOException {
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
        Path link = Files.createSymbolicLink(directory.resolve("link"), file);
        new FileResponseHandler(link).handleResponse(response);
        assertThat(link).isSymbolicLink();
        assertThat(file).hasBinaryContent(body);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rwx------");

        Path fresh = new FileResponseHandler(directory.resolve("fresh")).handleResponse(response);
        assertThat(Files.getPosixFilePermissions(fresh))
                .isEqualTo(Files.getPosixFilePermissions(Files.createFile(directory.resolve("ordinary"))));
    }

    private void assertUnchanged() {
        assertThat(file).hasContent("old");
        assertThat(directory.toFile().list()).hasSize(1);
    }
}
