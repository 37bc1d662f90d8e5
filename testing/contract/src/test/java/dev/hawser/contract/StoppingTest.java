package dev.hawser.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.api.CallTimeoutException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.conn.ConnectTimeoutException;
import dev.hawser.api.conn.ConnectionPoolTimeoutException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpUriRequestBase;
import dev.hawser.testing.Await;
import dev.hawser.testing.DeadPort;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.Peer;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every way of stopping a call, at every stage. The clock is fake, so a timeout comes exactly where the test wants it. */
class StoppingTest extends Contract {

    enum Stage {
        LEASE,
        DNS,
        CONNECT,
        HANDSHAKE,
        WRITE,
        HEAD,
        BODY
    }

    private final FakeClock clock = new FakeClock();
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch over = new CountDownLatch(1);
    private final HttpGet holder = new HttpGet("/");
    private CompletableFuture<Throwable> holding = CompletableFuture.completedFuture(null);
    private Client client;
    private HttpUriRequestBase request;

    @ParameterizedTest
    @EnumSource
    void anAbortEndsTheCall(Stage stage) {
        CompletableFuture<Throwable> call = callUpTo(stage, untimed());
        request.abort();

        assertThat(outcomeOf(call)).isInstanceOf(RequestAbortedException.class).hasMessageContaining("aborted");
    }

    @ParameterizedTest
    @EnumSource
    void closingTheClientEndsTheCall(Stage stage) throws IOException {
        CompletableFuture<Throwable> call = callUpTo(stage, untimed());
        client.close();

        assertThat(outcomeOf(call)).isInstanceOf(RequestAbortedException.class).hasMessageContaining("closed");
        assertThatIllegalStateException().isThrownBy(() -> client.call(request));
    }

    @ParameterizedTest
    @EnumSource
    void theCallTimeoutEndsTheCall(Stage stage) {
        CompletableFuture<Throwable> call = callUpTo(stage, untimed().setCallTimeout(Duration.ofSeconds(5)));
        clock.advance(Duration.ofSeconds(5));

        assertThat(outcomeOf(call)).isInstanceOf(CallTimeoutException.class).hasMessageContaining("5 s");
    }

    @ParameterizedTest
    @EnumSource
    void eachStageHasItsOwnTimeout(Stage stage) {
        Duration second = Duration.ofSeconds(1);
        CompletableFuture<Throwable> call = callUpTo(
                stage,
                RequestConfig.custom()
                        .setConnectionRequestTimeout(50)
                        .setConnectTimeout(second)
                        .setSocketTimeout(second));
        Await.until("the call times out", () -> {
            clock.advance(second);
            return call.isDone();
        });

        assertThat(outcomeOf(call))
                .isExactlyInstanceOf(
                        switch (stage) {
                            case LEASE -> ConnectionPoolTimeoutException.class;
                            case DNS, CONNECT, HANDSHAKE -> ConnectTimeoutException.class;
                            case WRITE, HEAD, BODY -> SocketTimeoutException.class;
                        })
                .hasMessageContaining(stage == Stage.LEASE ? "1 of 1 leased" : "1 s");
    }

    private static RequestConfig.Builder untimed() {
        return RequestConfig.custom()
                .setConnectionRequestTimeout(0)
                .setConnectTimeout(0)
                .setSocketTimeout(0);
    }

    private Throwable outcomeOf(CompletableFuture<Throwable> call) {
        Throwable failure = call.join();
        over.countDown();
        holder.abort();
        holding.join();
        assertThat(events(HttpEvent.Retrying.class)).isEmpty();
        return failure;
    }

    private CompletableFuture<Throwable> callUpTo(Stage stage, RequestConfig.Builder config) {
        Endpoint server = leaks.closing(
                stage == Stage.CONNECT ? DeadPort.hanging() : ScriptedServer.start(peer -> stallAt(stage, peer)));
        client = client(builder -> builder.setClock(clock::nanoTime)
                .setMaxConnPerRoute(1)
                .setDnsResolver(host -> resolve(stage))
                .addEventListener(event -> {
                    if (switch (stage) {
                        case LEASE ->
                            event instanceof HttpEvent.CallStarted started
                                    && !started.call().getRequest().equals(holder);
                        case CONNECT -> event instanceof HttpEvent.DnsResolved;
                        case BODY -> event instanceof HttpEvent.ResponseReceived;
                        default -> false;
                    }) {
                        reached.countDown();
                    }
                }));
        String url = (stage == Stage.HANDSHAKE ? "https" : "http") + "://stage.test:" + server.port();
        if (stage == Stage.LEASE) {
            holder.setUri(URI.create(url));
            holder.setConfig(untimed().build());
            holding = client.inBackground(holder);
            ((ScriptedServer) server).awaitRequest();
        }
        request = new HttpUriRequestBase(stage == Stage.WRITE ? "PUT" : "GET", url);
        request.setEntity(stage == Stage.WRITE ? new ByteArrayEntity(new byte[16 << 20], null) : null);
        request.setConfig(config.build());
        CompletableFuture<Throwable> call = client.inBackground(request);
        Await.until("the call reaches " + stage, reached);
        return call;
    }

    private InetAddress[] resolve(Stage stage) throws UnknownHostException {
        if (stage == Stage.DNS) {
            reached.countDown();
            Await.until("the test ends", over);
        }
        return InetAddress.getAllByName("127.0.0.1");
    }

    private void stallAt(Stage stage, Peer peer) throws IOException, InterruptedException {
        if (stage == Stage.HANDSHAKE) {
            peer.input().read();
        } else {
            peer.readHead();
        }
        if (stage == Stage.BODY) {
            peer.write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc");
        } else if (stage != Stage.LEASE) {
            reached.countDown();
        }
        peer.stall();
    }
}
