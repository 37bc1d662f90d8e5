package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import java.io.IOException;
import java.util.Timer;
import java.util.TimerTask;
import org.apache.hc.core5.http.HttpHost;

/** Ends a call from another thread. */
public final class Aborting {

    private Aborting() {}

    /** Returns why a call to a server that never answers failed. */
    public static String run(HttpHost server) throws IOException {
        HttpGet request = new HttpGet("/hang");
        var stopButton = new Timer();
        stopButton.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        request.abort();
                    }
                },
                100);

        try (CloseableHttpClient client = HttpClients.createDefault()) {
            return client.execute(server, request, new BasicResponseHandler());
        } catch (RequestAbortedException e) {
            return e.toString();
        } finally {
            stopButton.cancel();
        }
    }
}
