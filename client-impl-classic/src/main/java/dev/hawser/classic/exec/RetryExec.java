package dev.hawser.classic.exec;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.protocol.internal.resilience.Attempt;
import dev.hawser.protocol.internal.resilience.EarlierFailures;
import dev.hawser.protocol.internal.resilience.Retry;
import dev.hawser.protocol.internal.resilience.RetryPolicy;
import dev.hawser.retry.HttpRequestRetryHandler;
import dev.hawser.retry.RetryBudget;
import dev.hawser.retry.RetryDelay;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.HttpException;

/**
 * Sends a request again after an I/O failure, if the handler and the budget agree. Each attempt starts from the request
 * as it reached this stage, and the failure that ends the call carries the earlier ones as suppressed. Thread-safe.
 */
public class RetryExec implements ClientExecChain {

    private final ClientExecChain next;
    private final HttpRequestRetryHandler handler;
    private final RetryPolicy policy;

    /** Creates an executor that retries at once, within a {@linkplain RetryBudget#standard() standard budget} of its own. */
    public RetryExec(ClientExecChain next, HttpRequestRetryHandler handler) {
        this(next, handler, RetryDelay.NONE, RetryBudget.standard());
    }

    /** Creates an executor with the given delay and budget. */
    @SuppressWarnings("this-escape") // the policy calls the hook only during a call
    public RetryExec(ClientExecChain next, HttpRequestRetryHandler handler, RetryDelay delay, RetryBudget budget) {
        this.next = requireNonNull(next, "next");
        this.handler = requireNonNull(handler, "handler");
        this.policy = new RetryPolicy(
                (failure, count, context) -> shouldRetry(failure, count, HttpClientContext.adapt(context)),
                delay,
                budget);
    }

    @Override
    public CloseableHttpResponse execute(
            HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
            throws IOException, HttpException {
        policy.budget().onRequest(route);
        HttpRequestWrapper.Snapshot original = request.snapshot();
        HttpRequestWrapper current = request;
        EarlierFailures earlier = null;
        try {
            for (int count = 1; ; count++) {
                try {
                    context.setRequest(current);
                    return next.execute(route, current, context, execAware);
                } catch (IOException failure) {
                    current = original.restore();
                    Retry retry = policy.afterFailure(
                            new Attempt(route, count, current.isRepeatable(), context, execAware), failure);
                    earlier = earlier != null ? earlier : new EarlierFailures();
                    earlier.add(failure);
                    RetryWait.await(retry, execAware);
                    beforeRetry(current, count + 1, context);
                }
            }
        } catch (IOException | HttpException | RuntimeException last) {
            if (earlier != null) {
                earlier.attachTo(last);
            }
            throw last;
        }
    }

    /** Returns whether a failure that could be retried should be. By default it asks the handler. */
    protected boolean shouldRetry(IOException failure, int executionCount, HttpClientContext context) {
        return handler.retryRequest(failure, executionCount, context);
    }

    /** Sees, and may change, the request of attempt number {@code executionCount}, from the second on. */
    protected void beforeRetry(HttpRequestWrapper request, int executionCount, HttpClientContext context)
            throws IOException, HttpException {}
}
