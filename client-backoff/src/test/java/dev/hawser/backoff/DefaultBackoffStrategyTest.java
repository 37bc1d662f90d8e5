package dev.hawser.backoff;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.conn.ConnectTimeoutException;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hc.core5.http.message.BasicHttpResponse;
import org.junit.jupiter.api.Test;

class DefaultBackoffStrategyTest {

    private final DefaultBackoffStrategy strategy = new DefaultBackoffStrategy();

    @Test
    void backsOffOnTwoStatuses() {
        assertThat(IntStream.range(100, 600).filter(status -> strategy.shouldBackoff(new BasicHttpResponse(status))))
                .containsExactly(429, 503);
    }

    @Test
    void backsOffOnConnectFailuresAndTimeouts() {
        assertThat(List.of(
                        new ConnectException(),
                        new NoRouteToHostException(),
                        new ConnectTimeoutException("x"),
                        new SocketTimeoutException()))
                .allMatch(strategy::shouldBackoff);
        assertThat(List.of(
                        new ConnectionPoolTimeoutException("x"),
                        new RequestAbortedException("x"),
                        new UnknownHostException(),
                        new IOException()))
                .noneMatch(strategy::shouldBackoff);
    }
}
