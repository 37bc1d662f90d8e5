package dev.hawser.async.internal.call;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RequestConfig;
import dev.hawser.async.AsyncClientConnectionManager;
import dev.hawser.async.internal.Threads;
import dev.hawser.async.internal.http.ProducedEntity;
import dev.hawser.protocol.internal.CallRegistry;
import dev.hawser.protocol.internal.ClientCall;
import dev.hawser.protocol.internal.ClientParts;
import dev.hawser.protocol.internal.resilience.Resilience;
import dev.hawser.routing.DefaultProxyRoutePlanner;
import dev.hawser.routing.DefaultRoutePlanner;
import java.io.IOException;
import java.net.ProxySelector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.nio.AsyncRequestProducer;
import org.apache.hc.core5.http.nio.AsyncResponseConsumer;
import org.apache.hc.core5.http.nio.RequestChannel;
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
    private final @Nullable Executor usersExecutor;
    private final Executor callbacks;
    private final Threads lateCallbacks = Threads.fixed("hawser-async-callback", 2);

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
        usersExecutor = executor;
        // A fork-join pool adds a thread while a dependant joins another future, so that cannot deadlock it.
        callbacks = executor != null
                ? executor
                : new ForkJoinPool(
                        Math.max(2, Runtime.getRuntime().availableProcessors()), CallbackThread::new, null, true);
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
        var future = new CallFuture<T>(this);
        ClientCall call = calls.begin(request, context, client);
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
        var future = new CallFuture<T>(this);
        var delivery = new Delivery<>(producer, consumer);
        var begun = new AtomicBoolean();
        Consumer<Exception> failEarly = failure -> {
            if (begun.compareAndSet(false, true)) {
                delivery.close(failure);
            }
            future.completeExceptionally(
                    failure instanceof HttpException ? new ClientProtocolException(failure) : failure);
        };
        RequestChannel channel = (request, details, ignored) -> {
            try {
                if (begun.get()) {
                    throw new IllegalStateException("A producer may send only one request");
                }
                HttpEntity body = details == null ? null : new ProducedEntity(producer, details);
                ClientCall call = calls.begin(request, context, client);
                begun.set(true);
                new AsyncCall<>(this, call, context.begin(call), delivery, outcomeOf(future, result -> result))
                        .start(null, request, body, future);
            } catch (RuntimeException e) {
                // The producer may be on a thread of its own by now, where nobody else would see this.
                failEarly.accept(e);
                throw e;
            }
        };
        try {
            producer.sendRequest(channel, context);
        } catch (IOException | HttpException e) {
            failEarly.accept(e);
        } catch (RuntimeException e) {
            failEarly.accept(e);
            throw e;
        }
        return future;
    }

    /** The last step of a call, which runs where its future completes. */
    @FunctionalInterface
    public interface Finisher<R, T> {
        /** Returns the future's value. */
        T finish(R result) throws IOException, HttpException;
    }

    private static <R, T> AsyncCall.Outcome<R> outcomeOf(CallFuture<T> future, Finisher<R, T> finisher) {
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

    boolean hasOwnCallbackThreads() {
        return usersExecutor == null;
    }

    /** A future must complete even if its executor has been shut down. */
    void callBack(Runnable completion) {
        try {
            callbacks.execute(completion);
        } catch (RejectedExecutionException e) {
            lateCallbacks.execute(completion);
        }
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
        if (usersExecutor == null) {
            ((ForkJoinPool) callbacks).shutdown();
        }
        timers.close();
        blocking.close();
        nested.close();
        lateCallbacks.close();
        return true;
    }

    private static final class CallbackThread extends ForkJoinWorkerThread {
        CallbackThread(ForkJoinPool pool) {
            super(pool);
            setName("hawser-async-callback");
        }
    }
}
