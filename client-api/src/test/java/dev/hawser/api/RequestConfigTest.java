package dev.hawser.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpVersion;
import org.junit.jupiter.api.Test;

class RequestConfigTest {

    @Test
    void hasTheDocumentedDefaults() {
        RequestConfig config = RequestConfig.DEFAULT;

        assertThat(List.of(
                        config.getConnectTimeout(),
                        config.getConnectionRequestTimeout(),
                        config.getSocketTimeout(),
                        config.getCallTimeout(),
                        config.getWaitForContinue()))
                .extracting(Duration::toSeconds)
                .containsExactly(10L, 30L, 60L, 0L, 3L);
        assertThat(config.getMaxRedirects()).isEqualTo(50);
        assertThat(config.isExpectContinueEnabled()).isFalse();
    }

    @Test
    void aCopyKeepsEverySetting() {
        RequestConfig changed = RequestConfig.custom()
                .setConnectTimeout(1)
                .setConnectionRequestTimeout(2)
                .setSocketTimeout(3)
                .setCallTimeout(Duration.ofMillis(4))
                .setProxy(new HttpHost("proxy"))
                .setLocalAddress(InetAddress.getLoopbackAddress())
                .setRedirectsEnabled(false)
                .setCircularRedirectsAllowed(false)
                .setMaxRedirects(5)
                .setExpectContinueEnabled(true)
                .setWaitForContinue(Duration.ofMillis(6))
                .setAuthenticationEnabled(false)
                .setContentCompressionEnabled(false)
                .setProtocolVersion(HttpVersion.HTTP_1_0)
                .build();

        RequestConfig copy = RequestConfig.copy(changed).build();

        assertThat(List.of(
                        copy.getConnectTimeout(),
                        copy.getConnectionRequestTimeout(),
                        copy.getSocketTimeout(),
                        copy.getCallTimeout(),
                        copy.getWaitForContinue()))
                .extracting(Duration::toMillis)
                .containsExactly(1L, 2L, 3L, 4L, 6L);
        assertThat(List.of(
                        copy.getProxy(),
                        copy.getLocalAddress(),
                        copy.getMaxRedirects(),
                        copy.getProtocolVersion(),
                        copy.isExpectContinueEnabled()))
                .containsExactly(
                        new HttpHost("proxy"), InetAddress.getLoopbackAddress(), 5, HttpVersion.HTTP_1_0, true);
        assertThat(List.of(
                        copy.isRedirectsEnabled(),
                        copy.isCircularRedirectsAllowed(),
                        copy.isAuthenticationEnabled(),
                        copy.isContentCompressionEnabled()))
                .containsOnly(false);
    }

    @Test
    void refusesANegativeTimeoutAndSurvivesAnEndlessOne() {
        assertThatThrownBy(() -> RequestConfig.custom().setSocketTimeout(-1))
                .hasMessageContaining("socket timeout must not be negative");
        assertThat(RequestConfig.custom()
                        .setCallTimeout(Duration.ofSeconds(Long.MAX_VALUE))
                        .build()
                        .getCallTimeout()
                        .toNanos())
                .isPositive();
    }
}
