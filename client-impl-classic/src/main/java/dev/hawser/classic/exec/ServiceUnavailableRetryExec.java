package dev.hawser.classic.exec;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.internal.OneShotEntity;
import dev.hawser.protocol.internal.resilience.Attempt;
import dev.hawser.protocol.internal.resilience.Retry;
import dev.hawser.protocol.internal.resilience.StatusRetryPolicy;
import dev.hawser.retry.RetryBudget;
import dev.hawser.retry.ServiceUnavailableRetryStrategy;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.io.Closer;

/**
 * Sends a request again after a response such as 503, if the strategy and the budget agree. The response is closed
 * before the wait, so a waiting call holds no connection. When no retry follows, the caller gets the response with its
 * body. Thread-safe.
 */
public class ServiceUnavailableRetryExec implements ClientExecChain {

    private final ClientExecChain next;
    private final StatusRetryPolicy policy;

    /** Creates an executor with a {@linkplain RetryBudget#standard() standard budget} of its own. */
    public ServiceUnavailableRetryExec(ClientExecChain next, ServiceUnavailableRetryStrategy strategy) {
        this(next, strategy, RetryBudget.standard());
    }

    /** Creates an executor with the given budget. */
    public ServiceUnavailableRetryExec(
            ClientExecChain next, ServiceUnavailableRetryStrategy strategy, RetryBudget budget) {
        this.next = requireNonNull(next, "next");
        this.policy = new StatusRetryPolicy(strategy, budget);
    }

    @Override
    public CloseableHttpResponse execute(
            HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
            throws IOException, HttpException {
        policy.budget().onRequest(route);
        HttpRequestWrapper.Snapshot original = request.snapshot();
        // Later stages may swap the request's body for another, but this is the one that a retry would send.
        HttpEntity body = request.getEntity();
        HttpRequestWrapper current = request;
        for (int count = 1; ; count++) {
            context.setRequest(current);
            CloseableHttpResponse response = next.execute(route, current, context, execAware);
            Retry retry;
            try {
                retry = policy.afterResponse(
                        new Attempt(route, count, OneShotEntity.isSendable(body), context, execAware), response);
            } catch (RuntimeException | Error e) {
                Closer.closeQuietly(response);
                throw e;
            }
            if (retry == null) {
                return response;
            }
            Closer.closeQuietly(response);
            RetryWait.await(retry, execAware);
            current = original.restore();
            beforeRetry(current, count + 1, context);
        }
    }

    /** Sees, and may change, the request of attempt number {@code executionCount}, from the second on. */
    protected void beforeRetry(HttpRequestWrapper request, int executionCount, HttpClientContext context)
            throws IOException, HttpException {}
}
