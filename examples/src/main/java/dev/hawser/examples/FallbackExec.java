package dev.hawser.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.exec.BasicCloseableHttpResponse;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpExecutionAware;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.ChainStage;
import dev.hawser.classic.HttpClients;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.net.ConnectException;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.io.entity.StringEntity;

/** An executor of one's own, which answers from a stand-in when the server cannot be reached. */
public record FallbackExec(ClientExecChain next, String standIn) implements ClientExecChain {

    @Override
    public CloseableHttpResponse execute(
            HttpRoute route, HttpRequestWrapper request, HttpClientContext context, HttpExecutionAware execAware)
            throws IOException, HttpException {
        try {
            return next.execute(route, request, context, execAware);
        } catch (ConnectException | NoHttpResponseException e) {
            var response = new BasicCloseableHttpResponse(HttpStatus.SC_NON_AUTHORITATIVE_INFORMATION, null);
            response.setEntity(new StringEntity(standIn, UTF_8));
            return response;
        }
    }

    /** Returns the reply to a call that is dropped and not retried. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client = HttpClients.custom()
                .disableAutomaticRetries()
                .addExecBefore(ChainStage.REDIRECT, next -> new FallbackExec(next, "yesterday's prices"))
                .build()) {
            return client.execute(server, new HttpGet("/drop-once"), new BasicResponseHandler());
        }
    }
}
