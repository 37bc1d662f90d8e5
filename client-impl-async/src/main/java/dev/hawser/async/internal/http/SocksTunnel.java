package dev.hawser.async.internal.http;

import dev.hawser.async.internal.io.Input;
import dev.hawser.async.internal.io.Link;
import dev.hawser.async.internal.io.Protocol;
import dev.hawser.protocol.internal.Socks5Handshake;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Carries the bytes of a {@link Socks5Handshake}. */
public final class SocksTunnel implements Protocol {

    private final Link link;
    private final Socks5Handshake handshake;
    private final CompletableFuture<Boolean> open = new CompletableFuture<>();

    private SocksTunnel(Link link, Socks5Handshake handshake) {
        this.link = link;
        this.handshake = handshake;
    }

    /** Opens the tunnel. The link then reads nothing until it is given its next protocol. For any thread. */
    public static CompletableFuture<Boolean> open(Link link, Socks5Handshake handshake) {
        var tunnel = new SocksTunnel(link, handshake);
        link.switchTo(tunnel, () -> tunnel.send(handshake.greeting()));
        return tunnel.open;
    }

    @Override
    public void onInput(Input input) throws IOException {
        while (handshake.expected() > 0 && input.remaining() >= handshake.expected()) {
            var bytes = new byte[handshake.expected()];
            input.take(bytes.length).get(bytes);
            send(handshake.accept(bytes));
        }
        if (handshake.expected() == 0) {
            link.setReading(false);
            open.complete(true);
        }
    }

    private void send(byte[] bytes) {
        link.output().write(bytes, 0, bytes.length);
    }

    @Override
    public void onEndOfInput() throws IOException {
        handshake.accept(new byte[0]);
    }

    @Override
    public void onClosed(Throwable cause) {
        open.completeExceptionally(cause);
    }
}
