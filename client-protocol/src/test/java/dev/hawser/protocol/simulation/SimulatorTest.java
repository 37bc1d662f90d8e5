package dev.hawser.protocol.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.protocol.simulation.Scenario.Kind;
import dev.hawser.protocol.simulation.Scenario.Spread;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulatorTest {

    /** No policy was tuned on these seeds. */
    private static final long FIRST_SEED = 7_000_000;

    private static final int SERVERS = Integer.getInteger("servers", 100);

    private static Scenario fourTimesOverload(Kind kind, int queue, int clients, double service) {
        int workers = kind.limitsRate() ? Scenario.UNBOUNDED : 16;
        return new Scenario(
                1,
                kind,
                workers,
                queue,
                40,
                20,
                false,
                service,
                Spread.UNIFORM,
                0.0005,
                0,
                503,
                false,
                0,
                1,
                4,
                false,
                1,
                clients,
                1000,
                0.4,
                0);
    }

    @Test
    @Timeout(600)
    void theLawHoldsOnAlmostAllRandomServers() {
        Protection protection = Protection.valueOf(System.getProperty("protection", "ON"));
        List<Comparison> comparisons = Simulator.judge(FIRST_SEED, SERVERS, protection);
        String report = Simulator.report(comparisons);
        if (System.getProperty("servers") != null) {
            System.out.print(report);
        }

        assertThat(comparisons.stream().filter(Comparison::holds).count())
                .as(report)
                .isGreaterThanOrEqualTo(SERVERS * (protection == Protection.ON ? 99L : 97L) / 100);
    }

    @ParameterizedTest
    @CsvSource({
        "NO_QUEUE, 0, 1, 0.16",
        "SHORT_QUEUE, 8, 1, 0.16",
        "SHORT_QUEUE, 8, 4, 0.16",
        "UNBOUNDED_QUEUE, 1000000, 1, 0.4",
        "UNBOUNDED_QUEUE, 1000000, 1, 0.16",
        "TOKEN_BUCKET, 0, 1, 0.005",
        "FIXED_WINDOW, 0, 1, 0.005",
        "SPACING, 0, 1, 0.005"
    })
    void fewAttemptsAreRejectedAndSharesAreEven(Kind kind, int queue, int clients, double service) {
        Comparison comparison = Comparison.of(fourTimesOverload(kind, queue, clients, service));

        assertThat(comparison.holds()).as("%s", comparison).isTrue();
        assertThat(comparison.rejected()).as("%s", comparison).isLessThan(0.15);
        assertThat(comparison.fairness()).as("%s", comparison).isGreaterThan(0.75);
    }

    @ParameterizedTest
    @CsvSource({"NO_QUEUE, 0.16", "TOKEN_BUCKET, 0.005", "FIXED_WINDOW, 0.005"})
    void clientsThatShareAServerHoldBackTogether(Kind kind, double service) {
        Comparison comparison = Comparison.of(fourTimesOverload(kind, 0, 4, service));

        assertThat(comparison.holds()).as("%s", comparison).isTrue();
        assertThat(comparison.rejected()).as("%s", comparison).isLessThan(comparison.unprotectedRejected() / 3);
    }

    @ParameterizedTest
    @CsvSource({"0.35, EXPONENTIAL", "0.5, UNIFORM", "0.8, NARROW"})
    void aHealthyServerThatIsSlowIsLeftAloneFromTheStart(double service, Spread spread) {
        for (int seed = 0; seed < 5; seed++) {
            var scenario = new Scenario(
                    seed,
                    Kind.UNBOUNDED_QUEUE,
                    100,
                    Scenario.UNBOUNDED,
                    0,
                    0,
                    false,
                    service,
                    spread,
                    0.0005,
                    0,
                    503,
                    false,
                    0,
                    1,
                    0.4,
                    false,
                    1,
                    1,
                    1000,
                    0.05 * seed,
                    20);
            Comparison comparison = Comparison.of(scenario);

            assertThat(comparison.doesNoHarm()).as("%s", comparison).isTrue();
        }
    }

    /** The server is that of the socket benchmark's row. */
    @Test
    void theWorstOfFourClientsSeldomFallsFarBehind() {
        long unfair = IntStream.range(0, 100)
                .mapToObj(seed -> new Scenario(
                        seed,
                        Kind.SHORT_QUEUE,
                        12,
                        6,
                        0,
                        0,
                        false,
                        0.16,
                        Spread.UNIFORM,
                        0.002,
                        0,
                        503,
                        false,
                        0,
                        1,
                        3,
                        false,
                        1,
                        4,
                        50,
                        0.02,
                        28))
                .filter(scenario ->
                        new ScenarioRun(scenario, Protection.ON).play().fairness() < 0.75)
                .count();

        assertThat(unfair).isLessThanOrEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({
        "SPACING, 500, true",
        "SPACING, 503, true",
        "SPACING, 500, false",
        "SPACING, 503, false",
        "TOKEN_BUCKET, 500, true",
        "FIXED_WINDOW, 503, true"
    })
    void aRateLimitIsUsedUpWhetherOrNotItCountsABrokenPath(Kind kind, int status, boolean counted) {
        Comparison comparison = Comparison.of(new Scenario(
                1,
                kind,
                Scenario.UNBOUNDED,
                0,
                100,
                20,
                false,
                0.05,
                Spread.UNIFORM,
                0.005,
                0.3,
                status,
                counted,
                0,
                1,
                4,
                false,
                1,
                1,
                1000,
                0.4,
                0));

        assertThat(comparison.holds()).as("%s", comparison).isTrue();
        assertThat(comparison.rejected()).as("%s", comparison).isLessThan(0.15);
    }

    /** These seeds draw a full server, a path that is always refused, or both. */
    @ParameterizedTest
    @ValueSource(longs = {12, 178, 222, 602, 645, 684})
    void a429ThatIsNoRateLimitDoesNoHarm(long seed) {
        Comparison comparison = Comparison.of(Scenario.draw(seed), Protection.ALWAYS_429);

        assertThat(comparison.doesNoHarm()).as("%s", comparison).isTrue();
    }

    @Test
    void aRunDependsOnlyOnItsSeed() {
        assertThat(Simulator.judge(7, 3)).isEqualTo(Simulator.judge(7, 3));
    }
}
