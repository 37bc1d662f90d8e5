package dev.hawser.jdk;

import static java.util.Objects.requireNonNull;

import dev.hawser.async.HttpAsyncClients;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.net.Authenticator;
import java.net.CookieHandler;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.PushPromiseHandler;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * A {@link HttpClient} whose calls are made by Hawser's async client, for any library that accepts the JDK's. It has
 * the JDK's defaults, headers and exceptions. Thread-safe.
 *
 * <p>The lifecycle methods of Java 21 are here on Java 17 too. Closing is optional: a client that becomes unreachable
 * shuts down once its calls have ended. WebSockets are opened by a client of the JDK's with the same settings.
 */
// On Java 21 and later, the lifecycle methods override those of the superclass.
@SuppressWarnings("MissingOverride")
public final class HawserHttpClient extends HttpClient implements AutoCloseable {

    private static final Cleaner CLEANER = Cleaner.create();

    private final Settings settings;
    private final Dispatcher dispatcher;
    private final WebSockets webSockets;
    private final Cleaner.Cleanable shutdown;

    HawserHttpClient(Settings settings, Dispatcher dispatcher) {
        this.settings = settings;
        this.dispatcher = dispatcher;
        webSockets = new WebSockets(settings);
        shutdown = CLEANER.register(this, dispatcher::shutdown);
    }

    /** Starts from the JDK's defaults. */
    public static HawserHttpClientBuilder newBuilder() {
        return new HawserHttpClientBuilder();
    }

    /** Returns a client with the JDK's defaults. */
    public static HawserHttpClient newHttpClient() {
        return newBuilder().build();
    }

    @Override
    public <T> HttpResponse<T> send(HttpRequest request, BodyHandler<T> handler)
            throws IOException, InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        try {
            return HttpAsyncClients.await(() -> start(request, handler, true));
        } catch (ExecutionException e) {
            throw JdkFailures.rethrown(requireNonNull(e.getCause()));
        }
    }

    @Override
    public <T> CompletableFuture<HttpResponse<T>> sendAsync(HttpRequest request, BodyHandler<T> handler) {
        return start(request, handler, false);
    }

    /** Sends the request. Server push is turned off, so {@code pushes} is never called. */
    @Override
    public <T> CompletableFuture<HttpResponse<T>> sendAsync(
            HttpRequest request, BodyHandler<T> handler, @Nullable PushPromiseHandler<T> pushes) {
        return sendAsync(request, handler);
    }

    private <T> CompletableFuture<HttpResponse<T>> start(HttpRequest request, BodyHandler<T> handler, boolean awaited) {
        try {
            return new JdkCall<>(dispatcher, Requests.checked(request), requireNonNull(handler, "handler"), awaited)
                    .start();
        } finally {
            // The cleaner must not shut the client down before its last call has been admitted.
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public WebSocket.Builder newWebSocketBuilder() {
        return webSockets.newBuilder();
    }

    /** Refuses new calls, and lets those in flight finish. It does not wait for them. */
    public void shutdown() {
        shutdown.clean();
        webSockets.shutdown();
    }

    /** Refuses new calls, and fails those in flight with an {@link IOException}. It does not wait for them. */
    public void shutdownNow() {
        shutdown.clean();
        dispatcher.abortAll();
        webSockets.shutdownNow();
    }

    /** Waits this long at most for {@link #isTerminated()}, and returns it. */
    public boolean awaitTermination(Duration duration) throws InterruptedException {
        long start = System.nanoTime();
        long nanos = Math.max(0, TimeUnit.NANOSECONDS.convert(requireNonNull(duration, "duration")));
        return dispatcher.awaitTermination(nanos)
                && webSockets.awaitTermination(Duration.ofNanos(nanos - (System.nanoTime() - start)));
    }

    /** Returns whether the client has been shut down, its calls have ended and its connections are closed. */
    public boolean isTerminated() {
        return dispatcher.isTerminated() && webSockets.isTerminated();
    }

    /** Shuts down and waits for the calls in flight. An interrupt fails them, and stays set. */
    @Override
    public void close() {
        shutdown();
        boolean interrupted = false;
        while (!isTerminated()) {
            try {
                awaitTermination(Duration.ofDays(1));
            } catch (InterruptedException e) {
                interrupted = true;
                shutdownNow();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public Optional<CookieHandler> cookieHandler() {
        return Optional.ofNullable(settings.cookieHandler());
    }

    @Override
    public Optional<Duration> connectTimeout() {
        return Optional.ofNullable(settings.connectTimeout());
    }

    @Override
    public Redirect followRedirects() {
        return settings.redirects();
    }

    @Override
    public Optional<ProxySelector> proxy() {
        return Optional.ofNullable(settings.proxy());
    }

    @Override
    public SSLContext sslContext() {
        return settings.sslContext();
    }

    @Override
    public SSLParameters sslParameters() {
        SSLParameters given = settings.sslParameters();
        return given != null ? JdkTlsStrategy.copy(given) : sslContext().getDefaultSSLParameters();
    }

    @Override
    public Optional<Authenticator> authenticator() {
        return Optional.ofNullable(settings.authenticator());
    }

    @Override
    public Version version() {
        return settings.version();
    }

    @Override
    public Optional<Executor> executor() {
        return Optional.ofNullable(settings.executor());
    }
}
