package dev.hawser.examples;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.ChainStage;
import dev.hawser.classic.HttpClients;
import dev.hawser.classic.exec.RetryExec;
import dev.hawser.retry.StandardHttpRequestRetryHandler;
import java.io.IOException;
import org.apache.hc.core5.http.HttpHost;

/** A retry executor that tells the server which attempt it is seeing. */
public final class NumberingRetryExec extends RetryExec {

    /** Creates the executor. */
    public NumberingRetryExec(ClientExecChain next) {
        super(next, new StandardHttpRequestRetryHandler());
    }

    @Override
    protected void beforeRetry(HttpRequestWrapper request, int executionCount, HttpClientContext context) {
        request.setHeader("X-Trace", "attempt " + executionCount);
    }

    /** Returns the header that reached the server after the first attempt was dropped. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client = HttpClients.custom()
                .replaceExec(ChainStage.RETRY, NumberingRetryExec::new)
                .build()) {
            return client.execute(
                    server, new HttpGet("/drop-once"), response -> String.valueOf(response.getFirstHeader("X-Trace")));
        }
    }
}
