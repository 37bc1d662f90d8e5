package dev.hawser.classic.internal;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.internal.CallScope;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.classic.exec.BackoffStrategyExec;
import dev.hawser.classic.exec.RetryExec;
import dev.hawser.classic.exec.ServiceUnavailableRetryExec;
import dev.hawser.protocol.internal.resilience.BackoffPolicy;
import dev.hawser.protocol.internal.resilience.BreakerPolicy;
import dev.hawser.protocol.internal.resilience.Resilience;
import dev.hawser.protocol.internal.resilience.RetryPolicy;
import dev.hawser.protocol.internal.resilience.StatusRetryPolicy;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.io.Closer;

/** Builds the stages of the chain that retry and back off. Each returns {@code next} itself if its stage is off. */
public final class ResilienceStages {

    private ResilienceStages() {}

    /** Returns the stage that retries on a status. */
    public static ClientExecChain statusRetry(ClientExecChain next, Resilience resilience) {
        StatusRetryPolicy policy = resilience.statusRetry();
        return policy == null ? next : new ServiceUnavailableRetryExec(next, policy.strategy(), policy.budget());
    }

    /** Returns the stage that retries on an I/O failure. */
    public static ClientExecChain retry(ClientExecChain next, Resilience resilience) {
        RetryPolicy policy = resilience.retry();
        return policy == null ? next : new RetryExec(next, policy.handler(), policy.delay(), policy.budget());
    }

    /** Returns the stage that applies the circuit breaker and, to the attempts that it lets through, backoff. */
    public static ClientExecChain backoff(ClientExecChain next, Resilience resilience) {
        BackoffPolicy backoff = resilience.backoff();
        BreakerPolicy breaker = resilience.breaker();
        ClientExecChain inner =
                backoff == null ? next : new BackoffStrategyExec(next, backoff.strategy(), backoff.manager());
        return breaker == null ? inner : new BreakerExec(inner, breaker);
    }

    private record BreakerExec(ClientExecChain next, BreakerPolicy policy) implements ClientExecChain {
        @Override
        public CloseableHttpResponse execute(
                HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
                throws IOException, HttpException {
            CallScope call = CallScope.of(context);
            CircuitBreaker.Permit permit = policy.beforeAttempt(route, call);
            CloseableHttpResponse response = null;
            try {
                response = next.execute(route, request, context, execAware);
                permit.onResponse(response.getCode());
                return response;
            } catch (IOException failure) {
                policy.afterFailure(permit, failure, call, execAware);
                throw failure;
            } catch (RuntimeException | Error e) {
                Closer.closeQuietly(response);
                throw e;
            } finally {
                permit.cancel();
            }
        }
    }
}
