package dev.hawser.protocol.internal.coding;

import static dev.hawser.protocol.internal.coding.Encoded.gzip;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collections;
import org.apache.hc.core5.http.ContentTooLongException;
import org.junit.jupiter.api.Test;

class SizeGuardTest {

    private static final int MIB = 1 << 20;

    private final CodingSettings settings = new CodingSettings();

    @Test
    void aLimitIsExactAndCountsTheLastLayer() throws IOException {
        settings.maxDecodedSize = 10L;
        assertThat(size("gzip, gzip", gzip(gzip(new byte[10])))).isEqualTo(10);
        assertThatThrownBy(() -> size("gzip", gzip(new byte[11])))
                .isInstanceOf(ContentTooLongException.class)
                .hasMessageContainingAll("10 bytes", "setMaxDecodedSize");
    }

    @Test
    void aBombIsRefusedUnlessTheLimitAllowsIt() throws IOException {
        byte[] bomb = Encoded.join(Collections.nCopies(70, gzip(new byte[MIB])).toArray(byte[][]::new));
        assertThatThrownBy(() -> size("gzip", bomb))
                .isInstanceOf(ContentTooLongException.class)
                .hasMessageContaining("bomb");
        settings.maxDecodedSize = Long.MAX_VALUE;
        assertThat(size("gzip", bomb)).isEqualTo(70L * MIB);
    }

    @Test
    void anySizePassesAtAnOrdinaryRatio() throws IOException {
        var guard = new SizeGuard(null, 1);
        for (int i = 0; i < 10_000; i++) {
            guard.received(MIB / 150);
            guard.decoded(0, MIB);
        }
        assertThatThrownBy(() -> {
                    for (int i = 0; i < 10_000; i++) {
                        guard.decoded(0, MIB);
                    }
                })
                .hasMessageContaining("bomb");
    }

    @Test
    void anInnerLayerIsGuardedThoughTheLastYieldsNothing() throws IOException {
        var guard = new SizeGuard(100L, 2);
        guard.received(1000);
        guard.decoded(0, 64 * MIB);
        assertThatThrownBy(() -> guard.decoded(0, 1)).hasMessageContaining("bomb");
    }

    private long size(String coding, byte[] body) throws IOException {
        return Encoded.open(settings, coding, new ByteArrayInputStream(body))
                .transferTo(OutputStream.nullOutputStream());
    }
}
