package dev.hawser.api.exec;

import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import org.apache.hc.core5.http.HttpException;

/**
 * One stage of a call, which holds the next. Executors are shared by all calls and must be thread-safe.
 *
 * <p><b>Who closes a response:</b> whoever receives one from the next stage either returns it or closes it, also when
 * throwing.
 */
@FunctionalInterface
public interface ClientExecChain {

    /** Executes the request, which this stage and later ones may change, over the route. */
    CloseableHttpResponse execute(
            HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
            throws IOException, HttpException;
}
