package dev.hawser.classic.resilience;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIOException;

import dev.hawser.api.event.HttpEvent;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.retry.DefaultServiceUnavailableRetryStrategy;
import dev.hawser.retry.RetryBudget;
import dev.hawser.retry.RetryDelay;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import org.junit.jupiter.api.Test;

class RetryBudgetTest extends ResilienceTestBase {

    private int attemptsOf(int calls, HttpClientBuilder builder, Reply reply) {
        ScriptedServer server = replying(reply);
        var client = open(builder);
        for (int i = 0; i < calls; i++) {
            var unused = catchIOException(() -> get(client, server));
        }
        return server.requestCount();
    }

    @Test
    void isOnByDefault() {
        assertThat(attemptsOf(50, builder(), Reply.drop())).isEqualTo(50 + 10 + 100);
    }

    @Test
    void isTighterInTheRecommendedSet() {
        HttpClientBuilder builder = builder()
                .enableOverloadProtection()
                .setServiceUnavailableRetryStrategy(new DefaultServiceUnavailableRetryStrategy(3, RetryDelay.NONE));
        assertThat(attemptsOf(50, builder, Reply.of(429, ""))).isEqualTo(50 + 5 + 100);
    }

    @Test
    void canBeSwitchedOff() {
        assertThat(attemptsOf(50, builder().disableRetryBudget(), Reply.drop())).isEqualTo(4 * 50);
    }

    @Test
    void aStatusRetryDoesNotEarnFurtherRetries() {
        HttpClientBuilder builder = builder()
                .setServiceUnavailableRetryStrategy(new DefaultServiceUnavailableRetryStrategy(3, RetryDelay.NONE));
        assertThat(attemptsOf(50, builder, Reply.of(503, ""))).isEqualTo(50 + 10 + 100);
    }

    @Test
    void replacingAStaleConnectionCostsNothing() throws Exception {
        ScriptedServer server = replying(Reply.ok("first"), Reply.drop(), Reply.ok("second"));
        var client = open(builder().setRetryBudget(RetryBudget.of(0, 0, 0)));

        assertThat(get(client, server)).isEqualTo("200 first");
        assertThat(get(client, server)).isEqualTo("200 second");
        assertThat(events(HttpEvent.Retrying.class)).isEmpty();
    }
}
