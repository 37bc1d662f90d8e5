package dev.hawser.async;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.methods.HttpPut;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.protocol.LaxRedirectStrategy;
import dev.hawser.testing.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hc.core5.http.ContentTooLongException;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.Message;
import org.apache.hc.core5.http.URIScheme;
import org.apache.hc.core5.http.impl.bootstrap.HttpAsyncServer;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.PathEntity;
import org.apache.hc.core5.http.nio.AsyncEntityProducer;
import org.apache.hc.core5.http.nio.AsyncRequestConsumer;
import org.apache.hc.core5.http.nio.AsyncResponseConsumer;
import org.apache.hc.core5.http.nio.AsyncServerRequestHandler;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.StreamChannel;
import org.apache.hc.core5.http.nio.entity.AbstractBinAsyncEntityProducer;
import org.apache.hc.core5.http.nio.entity.AsyncEntityProducerWrapper;
import org.apache.hc.core5.http.nio.entity.AsyncEntityProducers;
import org.apache.hc.core5.http.nio.entity.BasicAsyncEntityConsumer;
import org.apache.hc.core5.http.nio.entity.FileEntityProducer;
import org.apache.hc.core5.http.nio.support.AsyncResponseBuilder;
import org.apache.hc.core5.http.nio.support.BasicAsyncServerExpectationDecorator;
import org.apache.hc.core5.http.nio.support.BasicRequestConsumer;
import org.apache.hc.core5.http.nio.support.BasicRequestProducer;
import org.apache.hc.core5.http.nio.support.BasicResponseConsumer;
import org.apache.hc.core5.http.nio.support.BasicServerExchangeHandler;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.http2.impl.nio.bootstrap.H2ServerBootstrap;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Streaming in both versions of HTTP, against httpcore5's own server. */
@ParameterizedClass
@EnumSource(
        names = {"FORCE_HTTP_1", "FORCE_HTTP_2"},
        value = HttpVersionPolicy.class)
class StreamingTest extends AsyncFixture {

    private final HttpVersionPolicy policy;
    private final AtomicLong served = new AtomicLong();
    private CloseableHttpAsyncClient client;
    private String origin;

    StreamingTest(HttpVersionPolicy policy) {
        this.policy = policy;
    }

    /** {@code /N} sends N bytes; anything else is echoed, after a 307 for {@code /moved}. */
    @BeforeEach
    void start() throws Exception {
        HttpAsyncServer server = H2ServerBootstrap.bootstrap()
                .setVersionPolicy(policy)
                .setIOReactorConfig(IOReactorConfig.custom().setIoThreadCount(1).build())
                .setRequestRouter((request, context) -> () ->
                        new BasicAsyncServerExpectationDecorator(new BasicServerExchangeHandler<>(new Answering())))
                .create();
        leaks.closing(() -> server.close(CloseMode.IMMEDIATE));
        server.start();
        var address = (InetSocketAddress) server.listen(new InetSocketAddress("127.0.0.1", 0), URIScheme.HTTP)
                .get()
                .getAddress();
        origin = "http://127.0.0.1:" + address.getPort();
        client = leaks.closing(builder(policy)
                .setMaxBufferedResponseSize(3 << 20)
                .setRedirectStrategy(LaxRedirectStrategy.INSTANCE)
                .build());
    }

    private <T> CompletableFuture<T> stream(String path, AsyncEntityProducer body, AsyncResponseConsumer<T> consumer) {
        return client.execute(
                new BasicRequestProducer(new HttpUriRequestBase(body == null ? "GET" : "POST", origin + path), body),
                consumer);
    }

    private static BasicResponseConsumer<byte[]> bytes() {
        return new BasicResponseConsumer<>(new BasicAsyncEntityConsumer());
    }

    @Test
    void megabytesTravelBothWaysFromMemoryAFileAndAProducer(@TempDir Path folder) throws IOException {
        byte[] content = new byte[2_500_000];
        new Random(1).nextBytes(content);
        Path file = Files.write(folder.resolve("body"), content);

        for (HttpEntity entity : List.of(new ByteArrayEntity(content, null), new PathEntity(file, null))) {
            var put = new HttpPut(origin + "/echo");
            put.setEntity(entity);
            assertThat(Arrays.mismatch(
                            EntityUtils.toByteArray(client.execute(put).join().getEntity()), content))
                    .isNegative();
        }
        assertThat(Arrays.mismatch(
                        stream("/moved", new FileEntityProducer(file.toFile()), bytes())
                                .join()
                                .getBody(),
                        content))
                .isNegative();
    }

    @Test
    void aConsumerGetsNoMoreThanItAskedForAndTheServerIsHeldBack() throws Exception {
        long size = 48 << 20;
        var consumer = new Counting();
        CompletableFuture<Long> call = stream("/" + size, null, consumer);
        CapacityChannel capacity = consumer.asked.get();
        long first = consumer.count.get();
        capacity.update(10);
        Await.until("ten more bytes arrive", () -> consumer.count.get() == first + 10);

        assertThat(get(client, origin + "/5").join()).hasSize(5);
        assertThat(consumer.count).hasValue(65_535 + 10);
        assertThat(served.get()).isLessThan(size / 2);
        capacity.update(Integer.MAX_VALUE);
        assertThat(call.join()).isEqualTo(size);
        assertThat(consumer.released).hasValue(1);
    }

    @Test
    void aPausedCallCanBeCancelled() throws Exception {
        var consumer = new Counting();
        CompletableFuture<Long> call = stream("/100000", null, consumer);
        consumer.asked.get();

        call.cancel(false);

        assertThat(consumer.failure.get()).isInstanceOf(RequestAbortedException.class);
        awaitLeases(0, 0);
    }

    @Test
    void aProducerMayWriteLaterFromAnyThreadButOnlyOnceIfItIsNotRepeatable() throws Exception {
        var channel = new CompletableFuture<StreamChannel<ByteBuffer>>();
        CompletableFuture<Message<HttpResponse, byte[]>> call = stream(
                "/moved",
                new AbstractBinAsyncEntityProducer(0, null) {
                    @Override
                    protected int availableData() {
                        return 0;
                    }

                    @Override
                    protected void produceData(StreamChannel<ByteBuffer> given) {
                        channel.complete(given);
                    }

                    @Override
                    public boolean isRepeatable() {
                        return false;
                    }

                    @Override
                    public void failed(Exception cause) {}
                },
                bytes());

        channel.get().write(ByteBuffer.wrap("late".getBytes(UTF_8)));
        channel.get().endStream();

        HttpResponse head = call.join().getHead();
        assertThat(head.getCode()).isEqualTo(307);
        assertThat(head.getFirstHeader("Received").getValue()).isEqualTo("4");
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5})
    void aProducerOfTheWrongLengthFails(int stated) {
        var liar = new AsyncEntityProducerWrapper(AsyncEntityProducers.create("four")) {
            @Override
            public long getContentLength() {
                return stated;
            }
        };

        assertThat(failureOf(stream("/echo", liar, bytes())))
                .isInstanceOf(ClientProtocolException.class)
                .hasMessageContaining("Content-Length");
    }

    @Test
    void aBufferedResponseOverTheLimitFailsAndNamesTheSetting() {
        assertThat(get(client, origin + "/" + (3 << 20)).join()).hasSize(3 << 20);
        assertThat(failureOf(get(client, origin + "/" + ((3 << 20) + 1))))
                .isInstanceOf(ContentTooLongException.class)
                .hasMessageContaining("setMaxBufferedResponseSize");
    }

    private final class Answering implements AsyncServerRequestHandler<Message<HttpRequest, byte[]>> {
        @Override
        public AsyncRequestConsumer<Message<HttpRequest, byte[]>> prepare(
                HttpRequest request, EntityDetails body, HttpContext context) {
            return new BasicRequestConsumer<>(body == null ? null : new BasicAsyncEntityConsumer());
        }

        @Override
        public void handle(
                Message<HttpRequest, byte[]> request,
                AsyncServerRequestHandler.ResponseTrigger trigger,
                HttpContext context)
                throws IOException, HttpException {
            String path = request.getHead().getPath();
            AsyncResponseBuilder response = AsyncResponseBuilder.create(path.equals("/moved") ? 307 : 200);
            switch (path) {
                case "/moved" ->
                    response.addHeader("Location", "/echo").addHeader("Received", "" + request.getBody().length);
                case "/echo" -> response.setEntity(AsyncEntityProducers.create(request.getBody(), null));
                default -> response.setEntity(zeros(Long.parseLong(path.substring(1))));
            }
            trigger.submitResponse(response.build(), context);
        }

        private AsyncEntityProducer zeros(long size) {
            var left = new AtomicLong(size);
            var block = new byte[16_384];
            return AsyncEntityProducers.createBinary(
                    channel -> {
                        try {
                            int count =
                                    channel.write(ByteBuffer.wrap(block, 0, (int) Math.min(left.get(), block.length)));
                            served.addAndGet(count);
                            if (left.addAndGet(-count) == 0) {
                                channel.endStream();
                            }
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    },
                    null);
        }
    }
}
