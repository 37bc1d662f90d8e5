package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.testing.Reply;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class HeadLimitsTest extends ClientTest {

    private static final String STATUS = "HTTP/1.1 204 x\r\n";

    private static String line(int bytes) {
        return "A: " + "x".repeat(bytes - 3) + "\r\n";
    }

    /** Each limit, with a head that just meets it and one that just exceeds it. */
    static Stream<Arguments> limits() {
        String nearlyFull = STATUS + line(65_534).repeat(3);
        int room = 256 * 1024 - nearlyFull.length() - 4;
        String interim = "HTTP/1.1 102 x\r\n\r\n";
        return Stream.of(
                Arguments.of("setMaxLineLength", STATUS + line(65_536), STATUS + line(65_537)),
                Arguments.of("setMaxHeaderCount", STATUS + line(4).repeat(1000), STATUS + line(4).repeat(1001)),
                Arguments.of("setMaxHeadSize", nearlyFull + line(room), nearlyFull + line(room + 1)),
                Arguments.of("setMaxInterimResponses", interim.repeat(32) + STATUS, interim.repeat(33) + STATUS));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("limits")
    void holdsAtItsDefaultAndCanBeRaised(String setter, String atLimit, String overLimit) throws Exception {
        var server = serving(request -> Reply.raw((request.target().equals("/at") ? atLimit : overLimit) + "\r\n"));
        var client = pooled();
        var raised = ConnectionConfig.custom()
                .setMaxLineLength(70_000)
                .setMaxHeaderCount(1001)
                .setMaxHeadSize(300_000)
                .setMaxInterimResponses(33)
                .build();

        assertThat(status(client, new HttpGet(server.url("/at")))).isEqualTo(204);
        assertThatThrownBy(() -> get(client, server.url("/over")))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining(setter);
        assertThat(server.requestCount()).isEqualTo(2);

        pool.setConnectionConfig(server.host(), raised);
        assertThat(status(client, new HttpGet(server.url("/over")))).isEqualTo(204);
    }
}
