package dev.hawser.api.entity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GzipCompressingEntityTest {

    @ParameterizedTest
    @EnumSource
    void compressesAsOftenAsItIsAsked(Transfer transfer) throws IOException {
        for (int size : new int[] {0, 1, 100_000}) {
            var plain = new byte[size];
            new Random(size).nextBytes(plain);
            var entity = new GzipCompressingEntity(new ByteArrayEntity(plain, ContentType.IMAGE_PNG));
            assertThat(gunzip(transfer.bytes(entity))).isEqualTo(plain);
            assertThat(gunzip(transfer.bytes(entity))).isEqualTo(plain);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSpentStreamIsNotSentAsAnEmptyBody(Transfer transfer) throws IOException {
        var entity = new GzipCompressingEntity(new InputStreamEntity(new ByteArrayInputStream(new byte[5]), null));
        assertThat(gunzip(transfer.bytes(entity))).hasSize(5);

        assertThatThrownBy(() -> transfer.bytes(entity)).hasMessageContaining("stream that has been read");
    }

    @Test
    void describesTheCompressedBody() {
        var entity = new GzipCompressingEntity(new ByteArrayEntity(new byte[5], ContentType.IMAGE_PNG, "br"));
        assertThat(entity.getContentEncoding()).isEqualTo("br, gzip");
        assertThat(entity.getContentType()).isEqualTo("image/png");
        assertThat(entity.getContentLength()).isEqualTo(-1);
        assertThat(entity.isRepeatable()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void aFaultySourceLeavesTheStreamUnfinished(Transfer transfer) {
        for (HttpEntity source : Transfer.faultySources()) {
            var out = new ByteArrayOutputStream();
            assertThatThrownBy(() -> transfer.copy(new GzipCompressingEntity(source), out))
                    .isInstanceOf(IOException.class);
            assertThatThrownBy(() -> gunzip(out.toByteArray())).isInstanceOf(EOFException.class);
        }
    }

    private static byte[] gunzip(byte[] bytes) throws IOException {
        try (var in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
            return in.readAllBytes();
        }
    }
}
