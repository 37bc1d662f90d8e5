package dev.hawser.async;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.nio.AsyncResponseConsumer;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.protocol.HttpContext;

/** A consumer that counts bytes, and leaves it to the test to grant capacity. */
final class Counting implements AsyncResponseConsumer<Long> {

    final CompletableFuture<CapacityChannel> asked = new CompletableFuture<>();
    final CompletableFuture<Exception> failure = new CompletableFuture<>();
    final AtomicLong count = new AtomicLong();
    final AtomicInteger released = new AtomicInteger();
    volatile FutureCallback<Long> result;

    @Override
    public void consumeResponse(
            HttpResponse response, EntityDetails body, HttpContext context, FutureCallback<Long> done) {
        result = done;
    }

    @Override
    public void informationResponse(HttpResponse response, HttpContext context) {}

    @Override
    public void updateCapacity(CapacityChannel channel) {
        asked.complete(channel);
    }

    @Override
    public void consume(ByteBuffer data) {
        count.addAndGet(data.remaining());
    }

    @Override
    public void streamEnd(List<? extends Header> trailers) {
        result.completed(count.get());
    }

    @Override
    public void failed(Exception cause) {
        failure.complete(cause);
    }

    @Override
    public void releaseResources() {
        released.incrementAndGet();
    }
}
