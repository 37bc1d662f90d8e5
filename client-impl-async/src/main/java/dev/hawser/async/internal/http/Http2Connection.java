package dev.hawser.async.internal.http;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.async.internal.io.Input;
import dev.hawser.async.internal.io.Link;
import dev.hawser.http2.internal.Http2Session;
import dev.hawser.http2.internal.SessionDriver;
import dev.hawser.routing.HttpRoute;
import dev.hawser.transport.internal.SharedConnection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.hc.core5.io.CloseMode;

/** Drives an {@link Http2Session} in a link's strand. */
public final class Http2Connection extends Connection implements SharedConnection {

    final Http2Session session;
    final Deque<StreamExchange> uploading = new ArrayDeque<>();

    private final Set<StreamExchange> exchanges = new LinkedHashSet<>();

    /** With a stated length of zero the head alone looks like a whole request, so these wait for their sources to end. */
    private final Set<StreamExchange> withheld = new LinkedHashSet<>();

    private final long createdAt;
    private volatile Runnable capacityListener = () -> {};
    private volatile boolean busy;

    private Http2Connection(Link link, HttpRoute route, ConnectionConfig config) {
        super(link, route, config);
        createdAt = link.now();
        session = new Http2Session(route.getTargetHost(), config, new Driver());
    }

    /** Starts to speak HTTP/2 on a link. For any thread. */
    public static Http2Connection on(Link link, HttpRoute route, ConnectionConfig config) {
        var connection = new Http2Connection(link, route, config);
        link.switchTo(connection, connection.session::start);
        return connection;
    }

    @Override
    public int capacity() {
        return link.isOpen() ? session.capacity() : 0;
    }

    @Override
    public boolean isSettled() {
        return session.isSettled();
    }

    @Override
    public boolean wantsHttp1() {
        return session.wantsHttp1();
    }

    @Override
    public long createdAt() {
        return createdAt;
    }

    @Override
    public void setCapacityListener(Runnable listener) {
        capacityListener = listener;
    }

    @Override
    boolean isUnderLoad() {
        return busy;
    }

    @Override
    void begin(Exchange exchange) throws IOException {
        link.callers().catchUp();
        var started = new StreamExchange(this, exchange);
        exchange.stream = started;
        exchanges.add(started);
        if (exchange.outgoing.upload != null && exchange.outgoing.length == 0 && session.capacity() > 0) {
            exchange.outgoing.awaitingContinue = false;
            withheld.add(started);
        } else {
            session.submit(started.stream, link.now());
        }
    }

    /** Submits the withheld requests whose sources have ended, or all of them if the session will turn them away. */
    private void submitWithheld() {
        if (!withheld.isEmpty()) {
            for (StreamExchange each : List.copyOf(withheld)) {
                if ((session.capacity() == 0 || each.exchange.pull() != null) && withheld.remove(each)) {
                    session.submit(each.stream, link.now());
                }
            }
        }
    }

    @Override
    public void writeMore() {
        submitWithheld();
        session.openWaiting();
        // The uploads take turns, a frame each, until a whole round of them has had nothing to send.
        for (int idle = 0; idle < uploading.size() && link.output().hasRoom(); ) {
            StreamExchange next = uploading.remove();
            boolean sent = next.writeFrame();
            if (!next.stream.isUploadOver()) {
                uploading.add(next);
                idle = sent ? 0 : idle + 1;
            }
        }
        // An upload that has ended may have made room for a stream.
        session.openWaiting();
        busy = session.openStreams() > 0;
        if (session.isSpent() && (link.output().flush() || !link.output().isBlocked())) {
            link.close();
        }
    }

    @Override
    public void onInput(Input input) throws IOException {
        if (input.remaining() == 0) {
            return;
        }
        ByteBuffer bytes = ByteBuffer.wrap(input.array(), input.position(), input.remaining());
        try {
            session.receive(bytes);
            input.take(input.remaining() - bytes.remaining());
        } catch (ClientProtocolException e) {
            link.close(e, CloseMode.GRACEFUL);
        }
    }

    @Override
    void consumed(Exchange exchange, int count) {
        requireNonNull(exchange.stream).stream.consumed(count);
    }

    @Override
    boolean detach(Exchange exchange, boolean complete) {
        StreamExchange ended = exchange.stream;
        if (ended != null) {
            exchanges.remove(ended);
            if (exchange.outgoing.upload != null) {
                uploading.remove(ended);
                withheld.remove(ended);
            }
            ended.stream.close();
        }
        return link.isOpen();
    }

    @Override
    void stalled(Exchange exchange) {
        session.onTimeout(requireNonNull(exchange.stream).stream);
    }

    @Override
    public void onAlarm() {
        session.onAlarm();
        long now = link.now();
        List.copyOf(exchanges).forEach(each -> each.exchange.checkTime(now));
    }

    @Override
    public void onEndOfInput() {
        session.onClosed(null);
        submitWithheld();
    }

    @Override
    public void beforeClose() {
        session.sayGoodbye();
    }

    @Override
    public void onClosed(Throwable cause) {
        session.onClosed(cause);
        submitWithheld();
    }

    private final class Driver implements SessionDriver {

        @Override
        public ByteBuffer reserve(int length) {
            return link.output().reserve(length);
        }

        @Override
        public boolean hasRoom() {
            return link.output().hasRoom();
        }

        @Override
        public long now() {
            return link.now();
        }

        @Override
        public void wakeBy(long time) {
            link.wakeBy(time);
        }

        @Override
        public void onCapacityChange() {
            link.post(() -> capacityListener.run());
        }
    }
}
