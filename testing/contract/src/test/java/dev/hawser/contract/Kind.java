package dev.hawser.contract;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClientContext;
import dev.hawser.async.CloseableHttpAsyncClient;
import dev.hawser.async.HttpAsyncClientBuilder;
import dev.hawser.async.HttpAsyncClients;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.AbstractClientBuilder;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.apache.hc.core5.http.ClassicHttpRequest;

/** The clients that must behave alike. */
enum Kind {
    CLASSIC {
        @Override
        Client build(Consumer<AbstractClientBuilder<?>> settings) {
            HttpClientBuilder builder = HttpClients.custom();
            settings.accept(builder);
            CloseableHttpClient client = builder.build();
            return new Client() {
                @Override
                public Answer call(ClassicHttpRequest request, HttpClientContext context) throws IOException {
                    try (CloseableHttpResponse response = client.execute(request, context)) {
                        return Answer.of(response);
                    }
                }

                @Override
                public void close() throws IOException {
                    client.close();
                }
            };
        }
    },
    ASYNC {
        @Override
        Client build(Consumer<AbstractClientBuilder<?>> settings) {
            HttpAsyncClientBuilder builder = HttpAsyncClients.custom();
            settings.accept(builder);
            CloseableHttpAsyncClient client = builder.build();
            return new Client() {
                @Override
                public Answer call(ClassicHttpRequest request, HttpClientContext context) throws IOException {
                    try {
                        return Answer.of(client.execute(request, context).join());
                    } catch (CompletionException e) {
                        if (e.getCause() instanceof IOException failure) {
                            throw failure;
                        }
                        if (e.getCause() instanceof Error error) {
                            throw error;
                        }
                        throw (RuntimeException) e.getCause();
                    }
                }

                @Override
                public void close() {
                    client.close();
                }
            };
        }
    };

    abstract Client build(Consumer<AbstractClientBuilder<?>> settings);
}
