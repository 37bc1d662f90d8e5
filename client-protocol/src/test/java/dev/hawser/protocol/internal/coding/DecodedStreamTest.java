package dev.hawser.protocol.internal.coding;

import static dev.hawser.protocol.internal.coding.Encoded.TEXT;
import static dev.hawser.protocol.internal.coding.Encoded.gzip;
import static dev.hawser.protocol.internal.coding.Encoded.join;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.hc.core5.http.StreamClosedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecodedStreamTest {

    private final CodingSettings settings = new CodingSettings();

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "deflate", "br", "zstd", "gzip, br"})
    void anEmptyBodyIsEmpty(String coding) throws IOException {
        assertThat(Encoded.decode(coding, new byte[0])).isEmpty();
    }

    @Test
    void givesUpOnEndlessGarbage() throws IOException {
        var raw = new Encoded.Raw(join(gzip(TEXT), new byte[1 << 20]), 4096);
        assertThat(Encoded.open("gzip", raw).readAllBytes()).isEqualTo(TEXT);
        assertThat(raw.left.available()).isGreaterThan(900_000);
        assertThat(raw.closed).isTrue();
    }

    @Test
    void closingReadsNoMoreAndClosesTheDecoderOnce() throws IOException {
        var closings = new AtomicInteger();
        settings.decoders = Map.of("gzip", encoded -> new GZIPInputStream(encoded) {
            @Override
            public void close() throws IOException {
                closings.incrementAndGet();
                super.close();
            }
        });
        var raw = new Encoded.Raw(gzip(TEXT), 1);
        InputStream in = Encoded.open(settings, "gzip", raw);
        assertThat(in.read()).isEqualTo('T');
        int left = raw.left.available();
        in.close();
        in.close();
        assertThat(raw.closed).isTrue();
        assertThat(raw.left.available()).isPositive().isEqualTo(left);
        assertThat(closings).hasValue(1);
        assertThatThrownBy(in::read).isInstanceOf(StreamClosedException.class);
    }

    @Test
    void deliversWhatWasFlushedWithoutWaitingForMore() throws IOException {
        var sent = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(sent, true)) {
            out.write("data: 1\n".getBytes(UTF_8));
            out.flush();
            var raw = new Encoded.Raw(sent.toByteArray(), 100);
            raw.atEnd = new SocketTimeoutException();
            assertThat(Encoded.open("gzip", raw).read(new byte[100])).isEqualTo(8);
        }
    }

    @Test
    void theJdksDecoderSeesEveryMember() throws IOException {
        settings.decoders = Map.of("gzip", GZIPInputStream::new);
        byte[] member = gzip(TEXT);
        assertThat(Encoded.open(settings, "gzip", new Encoded.Raw(join(member, member), 1))
                        .readAllBytes())
                .isEqualTo(join(TEXT, TEXT));
    }

    @Test
    void aFailureThatADecoderSwallowsStillReachesTheReader() throws IOException {
        settings.decoders = Map.of("gzip", GZIPInputStream::new);
        var raw = new Encoded.Raw(gzip(TEXT), 1);
        raw.atEnd = new SocketTimeoutException();
        assertThatThrownBy(Encoded.open(settings, "gzip", raw)::readAllBytes).isSameAs(raw.atEnd);
    }

    @Test
    void aDecoderThatCannotStartCostsOnlyTheStream() throws IOException {
        settings.decoders = Map.of("gzip", GZIPInputStream::new);
        var raw = new Encoded.Raw(TEXT, 10);
        InputStream in = Encoded.open(settings, "gzip", raw);
        assertThatThrownBy(in::read).hasMessageContaining("GZIP");
        assertThatThrownBy(in::read).isInstanceOf(IOException.class);
        assertThat(raw.closed).isTrue();
    }

    @Test
    void fiveCodingsPassAndSixDoNot() throws IOException {
        byte[] five = gzip(gzip(gzip(gzip(gzip(TEXT)))));
        assertThat(Encoded.decode("gzip,".repeat(5), five)).isEqualTo(TEXT);
        assertThatThrownBy(() -> Encoded.decode("gzip,".repeat(6), gzip(five)))
                .hasMessage("The response has 6 content codings, and the limit is 5");
    }
}
