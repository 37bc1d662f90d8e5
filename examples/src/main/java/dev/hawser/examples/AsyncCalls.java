package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.async.CloseableHttpAsyncClient;
import dev.hawser.async.HttpAsyncClients;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpHost;

/** Makes several calls at once from one thread. */
public final class AsyncCalls {

    private AsyncCalls() {}

    /** Returns the replies, in the order of the requests. */
    public static String run(HttpHost server) {
        try (CloseableHttpAsyncClient client = HttpAsyncClients.createDefault()) {
            List<CompletableFuture<String>> replies = Stream.of(1, 2, 3)
                    .map(n -> client.execute(new HttpGet(server + "/echo?" + n), new BasicResponseHandler()))
                    .toList();
            return replies.stream().map(CompletableFuture::join).collect(Collectors.joining(", "));
        }
    }
}
