package dev.hawser.retry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryDelayTest {

    @ParameterizedTest
    @CsvSource({"1, 100", "2, 200", "5, 1600", "8, 10000", "64, 10000", "2147483647, 10000"})
    void jitterFillsTheWholeRangeUnderADoublingBound(int attempt, long boundMillis) {
        Duration bound = Duration.ofMillis(boundMillis);
        List<Duration> delays = Stream.generate(() -> RetryDelay.DEFAULT.getDelay(attempt))
                .limit(1000)
                .toList();
        assertThat(Collections.min(delays)).isBetween(Duration.ZERO, bound.dividedBy(10));
        assertThat(Collections.max(delays)).isBetween(bound.minus(bound.dividedBy(10)), bound);
    }

    @Test
    void refusesBadDurations() {
        Duration second = Duration.ofSeconds(1);
        assertThatIllegalArgumentException().isThrownBy(() -> RetryDelay.fixed(second.negated()));
        assertThatIllegalArgumentException().isThrownBy(() -> RetryDelay.exponential(Duration.ZERO, second));
        assertThatIllegalArgumentException().isThrownBy(() -> RetryDelay.exponential(second.plus(second), second));
    }
}
