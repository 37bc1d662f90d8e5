package dev.hawser.async.internal.io;

import dev.hawser.api.RequestAbortedException;
import dev.hawser.async.internal.Futures;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.SocketOption;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ByteChannel;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import jdk.net.ExtendedSocketOptions;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.io.Closer;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** A socket on one of the manager's own event loops. */
final class LoopSocket implements NioSocket {

    private final EventLoop loop;
    private final SocketChannel channel;
    private final SelectionKey key;
    private final IOReactorConfig config;
    private final CompletableFuture<NioSocket> connected;
    private volatile @Nullable LinkEvents events;

    private LoopSocket(
            EventLoop loop, SocketChannel channel, IOReactorConfig config, CompletableFuture<NioSocket> connected)
            throws IOException {
        this.loop = loop;
        this.channel = channel;
        this.config = config;
        this.connected = connected;
        channel.configureBlocking(false);
        key = loop.register(channel, this);
    }

    /** Has the loop connect a socket. */
    static CompletableFuture<NioSocket> open(
            EventLoop loop, IOReactorConfig config, SocketAddress remote, @Nullable SocketAddress local) {
        var connected = new CompletableFuture<NioSocket>();
        loop.execute(() -> {
            SocketChannel channel = null;
            try {
                if (!connected.isDone()) {
                    channel = remote instanceof UnixDomainSocketAddress
                            ? SocketChannel.open(StandardProtocolFamily.UNIX)
                            : SocketChannel.open();
                    new LoopSocket(loop, channel, config, connected).connect(remote, local);
                }
            } catch (Throwable e) {
                Closer.closeQuietly(channel);
                connected.completeExceptionally(e instanceof ClosedSelectorException ? shutDownFailure() : e);
            }
        });
        return connected;
    }

    private void connect(SocketAddress remote, @Nullable SocketAddress local) throws IOException {
        Futures.onFailure(connected, failure -> close(CloseMode.GRACEFUL));
        applyOptions();
        if (local != null) {
            channel.bind(local);
        }
        if (channel.connect(remote)) {
            connected.complete(this);
        } else {
            setInterest(SelectionKey.OP_CONNECT);
        }
    }

    private void applyOptions() throws IOException {
        set(StandardSocketOptions.TCP_NODELAY, config.isTcpNoDelay());
        set(StandardSocketOptions.SO_KEEPALIVE, config.isSoKeepAlive());
        if (config.isSoReuseAddress()) {
            set(StandardSocketOptions.SO_REUSEADDR, true);
        }
        if (config.getSoLinger().getDuration() >= 0) {
            set(StandardSocketOptions.SO_LINGER, config.getSoLinger().toSecondsIntBound());
        }
        setIfPositive(StandardSocketOptions.SO_SNDBUF, config.getSndBufSize());
        setIfPositive(StandardSocketOptions.SO_RCVBUF, config.getRcvBufSize());
        setIfPositive(StandardSocketOptions.IP_TOS, config.getTrafficClass());
        setIfPositive(ExtendedSocketOptions.TCP_KEEPIDLE, config.getTcpKeepIdle());
        setIfPositive(ExtendedSocketOptions.TCP_KEEPINTERVAL, config.getTcpKeepInterval());
        setIfPositive(ExtendedSocketOptions.TCP_KEEPCOUNT, config.getTcpKeepCount());
    }

    private void setIfPositive(SocketOption<Integer> option, int value) throws IOException {
        if (value > 0) {
            set(option, value);
        }
    }

    /** Some platforms lack the keep-alive options, and a Unix socket has none of TCP's. */
    private <T> void set(SocketOption<T> option, T value) throws IOException {
        if (channel.supportedOptions().contains(option)) {
            channel.setOption(option, value);
        }
    }

    /** Acts on what the selector has found, on the loop's thread. */
    void onReady() {
        LinkEvents listener = events;
        try {
            if (listener != null) {
                listener.onReady(key.isReadable());
            } else if (channel.finishConnect()) {
                setInterest(0);
                connected.complete(this);
            }
        } catch (CancelledKeyException e) {
            // Another thread has closed the socket since the selector looked.
        } catch (IOException e) {
            connected.completeExceptionally(e);
        }
    }

    /** Has another selector watch for input too, until that is closed. */
    void watchInputIn(Selector other) throws IOException {
        channel.register(other, SelectionKey.OP_READ);
    }

    /** Fails whatever uses the socket, because its loop is ending. */
    void onShutDown() {
        connected.completeExceptionally(shutDownFailure());
        LinkEvents listener = events;
        if (listener != null) {
            listener.onShutDown();
        }
        close(CloseMode.GRACEFUL);
    }

    static RequestAbortedException shutDownFailure() {
        return new RequestAbortedException("The connection's I/O reactor has been shut down");
    }

    @Override
    public ByteChannel channel() {
        return channel;
    }

    @Override
    public @Nullable SocketAddress localAddress() {
        try {
            return channel.getLocalAddress();
        } catch (IOException e) {
            return null;
        }
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        try {
            return channel.getRemoteAddress();
        } catch (IOException e) {
            return null;
        }
    }

    @Override
    public Timeout configuredTimeout() {
        return config.getSoTimeout();
    }

    @Override
    public Executor executor() {
        return loop;
    }

    @Override
    public boolean isExecutorBusy() {
        return loop.isBusy();
    }

    @Override
    public void setEvents(LinkEvents listener) {
        events = listener;
        // This names the listener and then reads the flag; a loop that ends does the reverse. So one of them tells it.
        if (loop.isClosed()) {
            loop.execute(listener::onShutDown);
        }
    }

    @Override
    public void setInterest(int operations) {
        try {
            key.interestOps(operations);
            loop.wakeUp();
        } catch (CancelledKeyException e) {
            // The socket has been closed, and whoever closed it tells the link.
        }
    }

    @Override
    public void close(CloseMode mode) {
        try (channel) {
            if (mode == CloseMode.IMMEDIATE) {
                set(StandardSocketOptions.SO_LINGER, 0);
            }
        } catch (IOException e) {
            // It was closed already.
        }
        // The JDK lets go of a registered socket only in the selector's next turn.
        loop.wakeUp();
    }
}
