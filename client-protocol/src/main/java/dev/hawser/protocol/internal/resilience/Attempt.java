package dev.hawser.protocol.internal.resilience;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.internal.CallScope;
import dev.hawser.routing.HttpRoute;

/**
 * An attempt that has ended.
 *
 * @param number counted from 1
 * @param repeatable whether its body, if any, can be sent again
 */
public record Attempt(
        HttpRoute route, int number, boolean repeatable, HttpClientContext context, HttpExecutionAware execAware) {

    CallScope call() {
        return CallScope.of(context);
    }

    boolean isStopped() {
        return execAware.isAborted() || Thread.currentThread().isInterrupted();
    }
}
