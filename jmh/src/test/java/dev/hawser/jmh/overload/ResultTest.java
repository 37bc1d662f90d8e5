package dev.hawser.jmh.overload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.jmh.overload.Timeline.Series;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ResultTest {

    private final Scenario scenario = new Scenario(2, 1);
    private final Timeline timeline = new Timeline(scenario.seconds());
    private final Result result = new Result("client", scenario, timeline);

    private void count(Series series, int... perSecond) {
        for (int second = 0; second < perSecond.length; second++) {
            for (int i = 0; i < perSecond[second]; i++) {
                timeline.count(series, TimeUnit.SECONDS.toNanos(second));
            }
        }
    }

    @Test
    void figuresAreTakenFromTheRightPhases() {
        count(Series.GOODPUT, 100, 100, 50, 50, 85, 90);
        count(Series.ATTEMPTS, 100, 100, 75, 50, 85, 90, 440);
        count(Series.REJECTED, 0, 0, 25, 0, 0, 0, 440);
        count(Series.CALLS, 400, 400, 400, 400, 400, 400, 400);

        assertThat(Result.table(List.of(result))).contains("| client | 95.0% | 5.0% | 2 s | 1.10 |");
        assertThat(result.meetsTargets()).isFalse();
        count(Series.ATTEMPTS, 1);
        assertThat(result.meetsTargets()).isTrue();
    }

    @Test
    void aLateAnswerIsNoGoodput() {
        timeline.succeeded(0, Scenario.USEFUL.toNanos() + 1);
        assertThat(result.goodput()).isZero();
        assertThat(result.recoverySeconds()).isEmpty();
    }
}
