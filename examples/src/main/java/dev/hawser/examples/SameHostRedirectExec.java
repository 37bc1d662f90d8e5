package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RedirectException;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.exec.HttpRequestWrapper;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.ChainStage;
import dev.hawser.classic.HttpClients;
import dev.hawser.classic.exec.RedirectExec;
import java.io.IOException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpResponse;

/** A redirect executor that refuses to leave the host that the caller named. */
public final class SameHostRedirectExec extends RedirectExec {

    /** Creates the executor, which uses the client's own planner and strategy. */
    public SameHostRedirectExec(ClientExecChain next) {
        super(next);
    }

    @Override
    protected void beforeRedirect(HttpRequestWrapper request, HttpResponse redirect, HttpClientContext context)
            throws RedirectException {
        if (!request.getTarget().equals(context.getTargetHost())) {
            throw new RedirectException("Refusing to go to " + request.getTarget());
        }
    }

    /** Returns the outcomes of a redirect within the host and of one away from it. */
    public static String run(HttpHost server) throws IOException {
        try (CloseableHttpClient client = HttpClients.custom()
                .replaceExec(ChainStage.REDIRECT, SameHostRedirectExec::new)
                .build()) {
            String near = client.execute(server, new HttpGet("/moved"), new BasicResponseHandler());
            try {
                return client.execute(server, new HttpGet("/moved-away"), new BasicResponseHandler());
            } catch (RedirectException e) {
                return near + " " + e.getMessage();
            }
        }
    }
}
