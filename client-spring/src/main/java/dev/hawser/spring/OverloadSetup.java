package dev.hawser.spring;

import static dev.hawser.spring.GivenProperties.apply;

import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.backoff.AdaptiveBackoffManager;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.classic.HttpClientBuilder;
import org.apache.hc.core5.util.TimeValue;
import org.jspecify.annotations.Nullable;

/** Applies the properties of overload protection, backoff and the circuit breaker. */
final class OverloadSetup {
    private final HawserProperties properties;
    private final GivenProperties given;

    OverloadSetup(HawserProperties properties, GivenProperties given) {
        this.properties = properties;
        this.given = given;
    }

    void applyTo(HttpClientBuilder builder, @Nullable CircuitBreaker bean) {
        boolean protection = properties.overloadProtection();
        if (protection) {
            builder.enableOverloadProtection();
        }
        backOff(builder, protection);
        if (bean != null) {
            given.refuse("beside your CircuitBreaker bean", "hawser.breaker");
            builder.setCircuitBreaker(bean);
        } else if (given.has("hawser.breaker")) {
            breakCircuits(builder, protection);
        }
    }

    private void backOff(HttpClientBuilder builder, boolean protection) {
        HawserProperties.Backoff backoff = properties.backoff();
        if (backoff.strategy() != HawserProperties.Backoff.Strategy.AIMD) {
            given.refuse("unless hawser.backoff.strategy is aimd", "hawser.backoff.cool-down", "hawser.backoff.factor");
        }
        switch (backoff.strategy()) {
            case NONE -> {
                if (protection) {
                    given.refuse("beside hawser.overload-protection", "hawser.backoff.strategy");
                }
            }
            case ADAPTIVE -> builder.setBackoffManagerFactory(AdaptiveBackoffManager::new);
            case AIMD ->
                builder.setBackoffManagerFactory(pool -> {
                    var manager = new AIMDBackoffManager(pool);
                    apply(
                            "hawser.backoff.cool-down",
                            backoff.coolDown(),
                            time -> manager.setCoolDown(TimeValue.of(time)));
                    apply("hawser.backoff.factor", backoff.factor(), manager::setBackoffFactor);
                    return manager;
                });
        }
    }

    private void breakCircuits(HttpClientBuilder builder, boolean protection) {
        HawserProperties.Breaker breaker = properties.breaker();
        CircuitBreaker.Builder rules = CircuitBreaker.custom();
        apply("hawser.breaker.failure-rate", breaker.failureRate(), rules::setFailureRateThreshold);
        apply("hawser.breaker.minimum-attempts", breaker.minimumAttempts(), rules::setMinimumAttempts);
        apply("hawser.breaker.window", breaker.window(), rules::setWindow);
        apply("hawser.breaker.grace-period", breaker.gracePeriod(), rules::setGracePeriod);
        apply("hawser.breaker.open-duration", breaker.openDuration(), rules::setOpenDuration);
        apply("hawser.breaker.half-open-trials", breaker.halfOpenTrials(), rules::setHalfOpenTrials);
        if (breaker.enabled()) {
            builder.setCircuitBreaker(rules.build());
        } else if (!given.has("hawser.breaker.enabled")) {
            given.refuse("without hawser.breaker.enabled", "hawser.breaker");
        } else if (protection) {
            given.refuse("beside hawser.overload-protection", "hawser.breaker.enabled");
        }
    }
}
