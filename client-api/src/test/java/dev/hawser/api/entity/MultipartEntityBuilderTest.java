package dev.hawser.api.entity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MultipartEntityBuilderTest {

    private final MultipartEntityBuilder form = MultipartEntityBuilder.create().setBoundary("B");

    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource
    void writesItsPartsInOrderWithTheLengthThatItDeclared(Transfer transfer) throws IOException {
        HttpEntity entity = form.addTextBody("título", "é")
                .addTextBody("meta", "{}", ContentType.create("application/json"))
                .addBinaryBody("file", Files.writeString(directory.resolve("a.txt"), "one\r\n"))
                .build();
        byte[] expected = """
                --B\r
                Content-Disposition: form-data; name="título"\r
                \r
                é\r
                --B\r
                Content-Disposition: form-data; name="meta"\r
                Content-Type: application/json\r
                \r
                {}\r
                --B\r
                Content-Disposition: form-data; name="file"; filename="a.txt"\r
                Content-Type: application/octet-stream\r
                \r
                one\r
                \r
                --B--\r
                """.getBytes(UTF_8);
        assertThat(transfer.bytes(entity)).isEqualTo(expected).isEqualTo(transfer.bytes(entity));
        assertThat(entity.getContentLength()).isEqualTo(expected.length);
        assertThat(entity.getContentType()).isEqualTo("multipart/form-data; boundary=B");
        assertThat(entity.isRepeatable()).isTrue();
    }

    @Test
    void namesStayText() throws IOException {
        form.addBinaryBody("a\\", new byte[0], ContentType.IMAGE_PNG, "世界\"; x=\"\r\nX: y\0.png");
        assertThat(new String(Transfer.WRITTEN.bytes(form.build()), UTF_8))
                .contains("; name=\"a\\\\\"; filename=\"世界%22; x=%22%0D%0AX: y%00.png\"\r\nContent-Type");
    }

    @Test
    void aStreamMakesItOneShotAndIsClosedEvenIfNeverSent() throws IOException {
        InputStream stream = InputStream.nullInputStream();
        HttpEntity entity =
                form.addBinaryBody("s", stream, ContentType.TEXT_PLAIN, "s").build();
        assertThat(entity.isRepeatable()).isFalse();
        assertThat(entity.getContentLength()).isEqualTo(-1);
        entity.close();
        assertThatThrownBy(stream::read).hasMessage("Stream closed");
    }

    @ParameterizedTest
    @EnumSource
    void aSpentStreamIsNotSentAsAnEmptyFile(Transfer transfer) throws IOException {
        form.addBinaryBody("s", new ByteArrayInputStream("data".getBytes(UTF_8)), ContentType.TEXT_PLAIN, "s");
        HttpEntity entity = form.build();
        assertThat(transfer.bytes(entity)).asString(UTF_8).contains("\r\ndata\r\n");

        assertThatThrownBy(() -> transfer.bytes(entity)).hasMessageContaining("\"s\" is a stream that has been read");
        assertUnfinished(transfer, form, "\"s\" is a stream that has been read");
    }

    @ParameterizedTest
    @EnumSource
    void aFaultyPartKeepsTheFormOpen(Transfer transfer) {
        for (HttpEntity source : Transfer.faultySources()) {
            assertUnfinished(
                    transfer, MultipartEntityBuilder.create().setBoundary("B").addPart("p", source, null), "The ");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aFileThatChangesSizeFails(Transfer transfer) throws IOException {
        Path file = Files.writeString(directory.resolve("log"), "12345");
        form.addBinaryBody("log", file);
        Files.writeString(file, "123456");
        assertUnfinished(transfer, form, "\"log\" has more than the 5 bytes");
        Files.writeString(file, "1234");
        assertUnfinished(transfer, form, "\"log\" has 4 bytes but declared 5");
    }

    @Test
    void eachFormHasItsOwnBoundary() {
        MultipartEntityBuilder random = MultipartEntityBuilder.create();
        assertThat(random.build().getContentType()).isNotEqualTo(random.build().getContentType());
    }

    @Test
    void badInputIsRefusedAtOnce() {
        assertThatThrownBy(() -> form.addBinaryBody("f", directory.resolve("gone")))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContainingAll("\"f\"", "gone");
        assertThatThrownBy(() -> form.addBinaryBody("f", directory)).hasMessageContaining("is a directory");
        assertThatThrownBy(() -> form.setBoundary("a\r\nb")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> form.addTextBody("t", "世", ContentType.create("text/plain", ISO_8859_1)))
                .hasMessageContaining("cannot encode");
        assertThatThrownBy(() -> form.addTextBody("t", "", ContentType.create("a/b\r\nx: y")))
                .hasMessageContaining("control character");
        assertThatThrownBy(() -> form.addPart("z", new GzipCompressingEntity(new StringEntity("")), null))
                .hasMessageContaining("content coding");
    }

    private static void assertUnfinished(Transfer transfer, MultipartEntityBuilder form, String message) {
        var out = new ByteArrayOutputStream();
        assertThatThrownBy(() -> transfer.copy(form.build(), out))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(message);
        assertThat(out.toString(UTF_8)).startsWith("--B\r\n").doesNotContain("\r\n--B");
    }
}
