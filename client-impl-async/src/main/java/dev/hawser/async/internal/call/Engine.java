package dev.hawser.async.internal.call;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RequestConfig;
import dev.hawser.async.AsyncClientConnectionManager;
import dev.hawser.async.internal.Threads;
import dev.hawser.protocol.internal.CallRegistry;
import dev.hawser.protocol.internal.ClientCall;
import dev.hawser.protocol.internal.ClientParts;
import dev.hawser.protocol.internal.resilience.Resilience;
import dev.hawser.routing.DefaultProxyRoutePlanner;
import dev.hawser.routing.DefaultRoutePlanner;
import java.io.IOException;
import java.net.ProxySelector;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.nio.AsyncRequestProducer;
import org.apache.hc.core5.http.nio.AsyncResponseConsumer;
import org.jspecify.annotations.Nullable;

/** The working parts of one client. They never refer to the client, so that one that was not closed can be reclaimed. Thread-safe. */
public final class Engine {

    private static final int BLOCKING_THREADS = 16;

    final ClientParts parts;
    final Resilience resilience;
    final AsyncClientConnectionManager manager;
    final boolean replays;

    /** False if the user's own processor has replaced the interceptors, and with them the content codings. */
    final boolean decodes;

    /** Whether planning a route runs code that might block, as a {@link ProxySelector} does. */
    final boolean plannerMayBlock;

    /** Takes over from the watchdog and from those who cancel. */
    final Threads timers = Threads.fixed("hawser-async-timer", 1);

    final Threads blocking = Threads.fixed("hawser-async-blocking", BLOCKING_THREADS);

    /** For the calls that blocking code makes, such as a token source: they must not queue behind those who wait for them. */
    final Threads nested = Threads.elastic("hawser-async-blocking");

    final CallRegistry calls;
    final Callbacks callbacks;

    /** The calls whose producers have yet to supply a request, and which the registry therefore does not know. */
    final Set<AwaitedRequest<?>> awaited = ConcurrentHashMap.newKeySet();

    /** Creates an engine. With a null executor it completes futures on threads of its own. */
    public Engine(
            ClientParts parts,
            boolean decodes,
            Resilience resilience,
            AsyncClientConnectionManager manager,
            @Nullable Executor executor) {
        this.parts = parts;
        this.decodes = decodes;
        this.resilience = resilience;
        this.manager = manager;
        replays = resilience.replaysOnStaleConnection();
        Class<?> planner = parts.planner().getClass();
        plannerMayBlock = planner != DefaultRoutePlanner.class && planner != DefaultProxyRoutePlanner.class;
        calls = new CallRegistry(parts);
        callbacks = new Callbacks(executor);
    }

    /** Returns the configuration of calls that bring none. */
    public RequestConfig config() {
        return parts.defaults().config();
    }

    /** Starts a call for a request with its own entity. {@code client} is kept reachable until the call ends. */
    public <R, T> CompletableFuture<T> execute(
            @Nullable HttpHost target,
            HttpRequest request,
            AsyncResponseConsumer<R> consumer,
            Finisher<R, T> finisher,
            HttpClientContext context,
            Object client) {
        var future = new CallFuture<T>(callbacks);
        ClientCall call;
        try {
            call = calls.begin(request, context, client);
        } catch (RuntimeException | Error e) {
            // Nobody gets this future, so it need not keep the callback threads.
            callbacks.release();
            throw e;
        }
        new AsyncCall<>(this, call, context.begin(call), new Delivery<>(null, consumer), outcomeOf(future, finisher))
                .start(target, request, null, future);
        return future;
    }

    /** Starts a call when a producer supplies its request. */
    public <T> CompletableFuture<T> execute(
            AsyncRequestProducer producer,
            AsyncResponseConsumer<T> consumer,
            HttpClientContext context,
            Object client) {
        var request = new AwaitedRequest<>(this, producer, consumer, context, client);
        awaited.add(request);
        // This adds the request and then reads the flag; close does the reverse. So none slips past a closing client.
        if (calls.isClosed()) {
            var failure = new IllegalStateException("The client has been closed");
            request.abandon(failure);
            throw failure;
        }
        return request.ask();
    }

    /** The last step of a call, which runs where its future completes. */
    @FunctionalInterface
    public interface Finisher<R, T> {
        /** Returns the future's value. */
        T finish(R result) throws IOException, HttpException;
    }

    static <R, T> AsyncCall.Outcome<R> outcomeOf(CallFuture<T> future, Finisher<R, T> finisher) {
        return new AsyncCall.Outcome<>() {
            @Override
            public void succeeded(R result) {
                future.deliver(() -> finisher.finish(result));
            }

            @Override
            public void failed(Throwable failure) {
                future.deliverFailure(failure);
            }
        };
    }

    /** Returns where a client's background work runs. */
    public Executor background() {
        return blocking;
    }

    /** Stops every call and lets the threads end. Returns false if that had been done. */
    public boolean close() {
        if (!calls.close()) {
            return false;
        }

        awaited.forEach(request -> request.stop("The call was ended because its client was closed"));
        callbacks.close();
        timers.close();
        blocking.close();
        nested.close();
        return true;
    }
}
