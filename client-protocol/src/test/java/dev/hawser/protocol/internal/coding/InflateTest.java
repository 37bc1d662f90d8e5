package dev.hawser.protocol.internal.coding;

import static dev.hawser.protocol.internal.coding.Encoded.TEXT;
import static dev.hawser.protocol.internal.coding.Encoded.decode;
import static dev.hawser.protocol.internal.coding.Encoded.deflate;
import static dev.hawser.protocol.internal.coding.Encoded.gzip;
import static dev.hawser.protocol.internal.coding.Encoded.join;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class InflateTest {

    static Stream<Arguments> bodies() throws IOException {
        return Stream.of(
                Arguments.of("gzip", gzip(TEXT)),
                Arguments.of("X-GZip", gzip(TEXT)),
                Arguments.of("gzip", withEveryHeaderField(gzip(TEXT))),
                Arguments.of("gzip", deflate(TEXT, false)),
                Arguments.of("deflate", deflate(TEXT, false)),
                Arguments.of("deflate", deflate(TEXT, true)),
                Arguments.of("deflate", gzip(TEXT)),
                Arguments.of("identity, gzip,", gzip(TEXT)),
                Arguments.of("gzip, gzip", gzip(gzip(TEXT))),
                Arguments.of("deflate ,gzip", gzip(deflate(TEXT, true))));
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void decodesWhateverThePieceSizeAndReadsTheRawStreamToItsEnd(String coding, byte[] body) throws IOException {
        for (int piece : new int[] {1, 2, 7, body.length}) {
            var raw = new Encoded.Raw(body, piece);
            assertThat(Encoded.open(coding, raw).readAllBytes()).isEqualTo(TEXT);
            assertThat(raw.sawEnd).isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void everyTruncationFailsAndKeepsFailing(String coding, byte[] body) throws IOException {
        for (int length = 1; length < body.length; length++) {
            var raw = new Encoded.Raw(Arrays.copyOf(body, length), 16);
            InputStream in = Encoded.open(coding, raw);
            assertThatThrownBy(in::readAllBytes).as("cut at %d", length).hasMessageContaining("cut short");
            assertThatThrownBy(in::read).isInstanceOf(ZipException.class);
            assertThat(raw.closed).isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void ignoresWhatFollowsTheData(String coding, byte[] body) throws IOException {
        for (byte[] garbage : List.of(new byte[1], new byte[700], "\r\n<html>".getBytes(UTF_8), new byte[] {0x1f, 0})) {
            var raw = new Encoded.Raw(join(body, garbage), 5);
            assertThat(Encoded.open(coding, raw).readAllBytes()).isEqualTo(TEXT);
            assertThat(raw.sawEnd).isTrue();
        }
    }

    @Test
    void noFlippedBitChangesTheTextUnnoticed() throws IOException {
        for (byte[] body : List.of(gzip(TEXT), deflate(TEXT, false))) {
            int refused = 0;
            for (int bit = 0; bit < body.length * 8; bit++) {
                byte[] damaged = body.clone();
                damaged[bit / 8] ^= (byte) (1 << (bit % 8));
                try {
                    assertThat(decode("gzip", damaged)).isEqualTo(TEXT);
                } catch (ZipException e) {
                    refused++;
                }
            }
            // Only the time, the system and padding may change freely.
            assertThat(refused).isGreaterThan((body.length - 10) * 8);
        }
    }

    @Test
    void readsEveryMemberThoughNothingIsAvailableBetweenThem() throws IOException {
        byte[] member = gzip(TEXT);
        var raw = new Encoded.Raw(join(member, member, gzip(new byte[0]), withEveryHeaderField(member)), member.length);
        assertThat(Encoded.open("gzip", raw).readAllBytes()).isEqualTo(join(TEXT, TEXT, TEXT));
    }

    @Test
    void aLaterMemberThatIsCutShortFails() throws IOException {
        byte[] member = gzip(TEXT);
        for (int length = 1; length < member.length; length++) {
            byte[] body = join(member, Arrays.copyOf(member, length));
            assertThatThrownBy(() -> decode("gzip", body)).hasMessageContaining("cut short");
        }
    }

    @Test
    void checksTheOuterChecksumThoughTheInnerDataEndsFirst() throws IOException {
        byte[] body = gzip(deflate(TEXT, true));
        body[body.length - 6]++;
        assertThatThrownBy(Encoded.open("deflate, gzip", new Encoded.Raw(body, 1))::readAllBytes)
                .hasMessageContaining("checksum");
    }

    @Test
    void plainTextLabelledGzipIsNamedAsSuch() {
        assertThatThrownBy(() -> decode("gzip", TEXT)).hasMessageContaining("not in the format");
    }

    private static byte[] withEveryHeaderField(byte[] member) {
        byte[] fixed = Arrays.copyOf(member, 10);
        fixed[3] = 2 | 4 | 8 | 16;
        byte[] header = join(fixed, new byte[] {4, 1}, new byte[260], "name\0comment\0".getBytes(UTF_8));
        var crc = new CRC32();
        crc.update(header);
        byte[] checksum = {(byte) crc.getValue(), (byte) (crc.getValue() >> 8)};
        return join(header, checksum, Arrays.copyOfRange(member, 10, member.length));
    }
}
