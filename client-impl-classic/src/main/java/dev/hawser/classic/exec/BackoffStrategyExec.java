package dev.hawser.classic.exec;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.internal.CallScope;
import dev.hawser.backoff.BackoffManager;
import dev.hawser.backoff.ConnectionBackoffStrategy;
import dev.hawser.protocol.internal.resilience.BackoffPolicy;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.io.Closer;

/**
 * Tells a {@link BackoffManager} how each attempt went: a backoff for what the strategy calls overload, and a probe for
 * any other response. Thread-safe.
 */
public class BackoffStrategyExec implements ClientExecChain {

    private final ClientExecChain next;
    private final BackoffPolicy policy;

    /** Creates an executor. */
    public BackoffStrategyExec(ClientExecChain next, ConnectionBackoffStrategy strategy, BackoffManager manager) {
        this.next = requireNonNull(next, "next");
        this.policy = new BackoffPolicy(strategy, manager);
    }

    @Override
    public CloseableHttpResponse execute(
            HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
            throws IOException, HttpException {
        if (!isObserved(route, request, context)) {
            return next.execute(route, request, context, execAware);
        }
        CallScope call = CallScope.of(context);
        policy.beforeAttempt(call);
        CloseableHttpResponse response;
        try {
            response = next.execute(route, request, context, execAware);
        } catch (IOException | HttpException | RuntimeException failure) {
            policy.afterFailure(route, failure, call, execAware);
            throw failure;
        }
        try {
            policy.afterResponse(route, response, call);
            return response;
        } catch (RuntimeException | Error e) {
            Closer.closeQuietly(response);
            throw e;
        }
    }

    /** Returns whether the manager hears of this attempt. By default it hears of all; a long poll is one to leave out. */
    protected boolean isObserved(HttpRoute route, HttpRequestWrapper request, HttpClientContext context) {
        return true;
    }
}
