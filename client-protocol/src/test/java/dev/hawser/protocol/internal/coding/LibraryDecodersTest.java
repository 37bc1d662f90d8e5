package dev.hawser.protocol.internal.coding;

import static dev.hawser.protocol.internal.coding.Encoded.TEXT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ContentTooLongException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LibraryDecodersTest {

    static Stream<Arguments> bodies() {
        HexFormat hex = HexFormat.of();
        return Stream.of(
                Arguments.of(
                        "br",
                        hex.parseHex("1b9311882c0e78d3d0955d9710bb172ba9cad092cc8cad415ce6f236c8199e9e"
                                + "0a7b830d387048206f34b841a715ce1c1e27aa2938c2094900d8a7c1")),
                Arguments.of(
                        "zstd",
                        hex.parseHex("28b52ffd0458b50100d40254686520717569636b2062726f776e20666f78206a"
                                + "756d7073206f76657220746865206c617a7920646f672e200100250bd8ab320a0a8ed4")));
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void decodesAloneAndStacked(String coding, byte[] body) throws IOException {
        var raw = new Encoded.Raw(body, 3);
        assertThat(Encoded.open(coding, raw).readAllBytes()).isEqualTo(TEXT);
        assertThat(raw.sawEnd).isTrue();
        assertThat(Encoded.decode(coding + ", gzip", Encoded.gzip(body))).isEqualTo(TEXT);
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void everyTruncationFails(String coding, byte[] body) {
        for (int length = 1; length < body.length; length++) {
            byte[] cut = Arrays.copyOf(body, length);
            assertThatThrownBy(() -> Encoded.decode(coding, cut), "cut at %d", length)
                    .isInstanceOf(IOException.class);
        }
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void aTimeoutKeepsItsType(String coding, byte[] body) throws IOException {
        var raw = new Encoded.Raw(Arrays.copyOf(body, 20), 3);
        raw.atEnd = new SocketTimeoutException();
        assertThatThrownBy(Encoded.open(coding, raw)::readAllBytes).isSameAs(raw.atEnd);
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void theLimitApplies(String coding, byte[] body) throws IOException {
        var settings = new CodingSettings();
        settings.maxDecodedSize = 1000L;
        assertThatThrownBy(Encoded.open(settings, coding, new ByteArrayInputStream(body))::readAllBytes)
                .isInstanceOf(ContentTooLongException.class);
    }
}
