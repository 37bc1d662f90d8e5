package dev.hawser.stress;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.CloseableHttpResponse;
import dev.hawser.api.HttpClient;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.exec.BasicCloseableHttpResponse;
import dev.hawser.api.extension.ClientExtension;
import dev.hawser.async.CloseableHttpAsyncClient;
import dev.hawser.async.HttpAsyncClients;
import dev.hawser.async.PoolingAsyncClientConnectionManager;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.connect.SSLConnectionSocketFactory;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.routing.HttpRoute;
import dev.hawser.testing.TestCertificates;
import java.io.Closeable;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.pool.ConnPoolControl;

/** The clients that the soak can run on. */
enum Subject {
    CLASSIC(false),
    CLASSIC_HTTP2(true),
    ASYNC(false),
    ASYNC_HTTP2(true);

    /** A client behind one blocking face, and its pool. */
    record Running(HttpClient client, ConnPoolControl<HttpRoute> pool, Closeable resource) implements Closeable {

        @Override
        public void close() throws IOException {
            resource.close();
        }
    }

    /** The calls after which the async callers change between reading for themselves and leaving that to the client. */
    private static final int PHASE = 2000;

    final boolean http2;

    Subject(boolean http2) {
        this.http2 = http2;
    }

    /** Returns the name on the command line. */
    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Running start(ClientExtension extension) {
        return this == CLASSIC || this == CLASSIC_HTTP2 ? classic(extension) : async(extension);
    }

    private Running classic(ClientExtension extension) {
        PoolingHttpClientConnectionManager pool = PoolingHttpClientConnectionManager.custom()
                .setSocketFactory("https", new SSLConnectionSocketFactory(TestCertificates.clientContext()))
                .build();
        if (http2) {
            pool.enableHttp2PriorKnowledge();
        }
        CloseableHttpClient client = HttpClients.custom()
                .setConnectionManager(pool)
                .install(extension)
                .build();
        return new Running(client, pool, client);
    }

    private Running async(ClientExtension extension) {
        PoolingAsyncClientConnectionManager pool = PoolingAsyncClientConnectionManager.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setVersionPolicy(http2 ? HttpVersionPolicy.FORCE_HTTP_2 : HttpVersionPolicy.FORCE_HTTP_1)
                .build();
        CloseableHttpAsyncClient client = HttpAsyncClients.custom()
                .setConnectionManager(pool)
                .install(extension)
                .build();
        var calls = new AtomicLong();
        return new Running(
                (target, request, context) ->
                        await(() -> client.execute(request, context), calls.getAndIncrement() / PHASE % 2 == 1),
                pool,
                client::close);
    }

    /** An interrupt cancels the future, so the caller goes on to reuse its context while the call is still ending. */
    private static CloseableHttpResponse await(
            Supplier<CompletableFuture<ClassicHttpResponse>> start, boolean offersToRead) throws IOException {
        try {
            if (offersToRead) {
                return BasicCloseableHttpResponse.adapt(HttpAsyncClients.await(start));
            }
            // Started beforehand, the call gets no offer, and the I/O thread reads for it.
            CompletableFuture<ClassicHttpResponse> call = start.get();
            return BasicCloseableHttpResponse.adapt(HttpAsyncClients.await(() -> call));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RequestAbortedException("The caller was interrupted");
        } catch (ExecutionException e) {
            if (e.getCause() instanceof IOException failure) {
                throw failure;
            }
            throw new IllegalStateException(e.getCause());
        }
    }
}
