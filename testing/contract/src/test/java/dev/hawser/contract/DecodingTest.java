package dev.hawser.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.hawser.testing.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class DecodingTest extends Contract {

    private static final String TEXT = "compressible ".repeat(20_000);

    private static byte[] gzip() throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(bytes)) {
            out.write(TEXT.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    private String urlOf(byte[] body, String coding) {
        return serving(request -> Reply.of(200, body, "Content-Encoding: " + coding))
                .url("/");
    }

    @Test
    void gzipIsDecodedAndItsHeadersDropped() throws IOException {
        Client.Answer answer = client().get(urlOf(gzip(), "gzip"));

        assertThat(answer.text()).isEqualTo(TEXT);
        assertThat(answer.head().getHeaders()).isEmpty();
    }

    @Test
    void anUnknownOrDisabledCodingPassesThrough() throws IOException {
        assertThat(client().get(urlOf("as is".getBytes(UTF_8), "rot13")).text()).isEqualTo("as is");
        assertThat(client(builder -> builder.disableContentCompression())
                        .get(urlOf("as is".getBytes(UTF_8), "gzip"))
                        .text())
                .isEqualTo("as is");
    }

    @Test
    void aCutOrOversizedBodyFails() throws IOException {
        byte[] whole = gzip();

        assertThatIOException()
                .isThrownBy(() -> client().get(urlOf(Arrays.copyOf(whole, whole.length / 2), "gzip")))
                .withMessageContaining("cut short");
        assertThatIOException()
                .isThrownBy(
                        () -> client(builder -> builder.setMaxDecodedSize(1000)).get(urlOf(whole, "gzip")))
                .withMessageContaining("setMaxDecodedSize");
    }
}
