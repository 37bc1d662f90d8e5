package dev.hawser.jmh.speed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * The floor: a socket for each thread, no timeout, a canned request and a reply whose length is learnt from the first.
 * A thread must therefore repeat the same call. If it probes, it makes Hawser's system calls and does nothing else.
 */
final class RawClient implements Client {

    private static final byte[] NO_BODY = {};

    @SuppressWarnings("ThreadLocalUsage") // the sockets belong to this client
    private final ThreadLocal<@Nullable Line> lines = new ThreadLocal<>();

    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final boolean probes;

    RawClient(boolean probes) {
        this.probes = probes;
    }

    @Override
    public long get(String url, byte[] buffer) throws IOException, GeneralSecurityException {
        Line line = line("GET", url, NO_BODY, 0);
        if (probes && line.hasInput()) {
            throw new IOException("The server wrote to an idle connection");
        }
        return line.send().receive(buffer);
    }

    @Override
    public long post(String url, byte[] body, byte[] buffer) throws IOException, GeneralSecurityException {
        Line line = line("POST", url, body, body.length);
        if (probes && line.isStale()) {
            throw new IOException("The server closed or wrote to an idle connection");
        }
        return line.send().receive(buffer);
    }

    @Override
    public long put(String url, Path file, byte[] buffer) throws IOException, GeneralSecurityException {
        try (FileChannel source = FileChannel.open(file)) {
            long size = source.size();
            Line line = line("PUT", url, NO_BODY, size).send();
            for (long sent = 0; sent < size; ) {
                sent += source.transferTo(sent, size - sent, line.socket.getChannel());
            }
            return line.receive(buffer);
        }
    }

    private Line line(String method, String url, byte[] body, long length)
            throws IOException, GeneralSecurityException {
        Line line = lines.get();
        if (line == null) {
            URI uri = URI.create(url);
            byte[] head = String.join(
                            "",
                            method,
                            " ",
                            uri.getPath(),
                            " HTTP/1.1\r\nHost: ",
                            uri.getAuthority(),
                            "\r\nContent-Length: ",
                            Long.toString(length),
                            "\r\n\r\n")
                    .getBytes(ISO_8859_1);
            line = new Line(
                    connect(uri),
                    ByteBuffer.allocate(head.length + body.length)
                            .put(head)
                            .put(body)
                            .array());
            lines.set(line);
        }
        return line;
    }

    private Socket connect(URI uri) throws IOException, GeneralSecurityException {
        Socket socket = SocketChannel.open(new InetSocketAddress(uri.getHost(), uri.getPort()))
                .socket();
        sockets.add(socket);
        socket.setTcpNoDelay(true);
        return uri.getScheme().equals("https")
                ? SSLContext.getDefault().getSocketFactory().createSocket(socket, uri.getHost(), uri.getPort(), true)
                : socket;
    }

    @Override
    public void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private static final class Line {
        private static final String LENGTH = "Content-Length: ";

        final Socket socket;
        private final InputStream in;
        private final OutputStream out;
        private final byte[] request;
        private int headLength;
        private long bodyLength;

        Line(Socket socket, byte[] request) throws IOException {
            this.socket = socket;
            this.in = socket.getInputStream();
            this.out = socket.getOutputStream();
            this.request = request;
        }

        boolean hasInput() throws IOException {
            return in.available() > 0;
        }

        boolean isStale() throws IOException {
            SocketChannel channel = socket.getChannel();
            channel.configureBlocking(false);
            int count = channel.read(ByteBuffer.allocate(1));
            channel.configureBlocking(true);
            return count != 0;
        }

        Line send() throws IOException {
            out.write(request);
            return this;
        }

        long receive(byte[] buffer) throws IOException {
            long received = read(buffer);
            if (headLength == 0) {
                learn(new String(buffer, 0, (int) received, ISO_8859_1));
            }
            while (received < headLength + bodyLength) {
                received += read(buffer);
            }
            return received - headLength;
        }

        private int read(byte[] buffer) throws IOException {
            int count = in.read(buffer);
            if (count < 0) {
                throw new EOFException("The server closed the connection");
            }
            return count;
        }

        /** nginx sends a head in one piece. */
        private void learn(String reply) {
            int digits = reply.indexOf(LENGTH) + LENGTH.length();
            bodyLength = Long.parseLong(reply.substring(digits, reply.indexOf('\r', digits)));
            headLength = reply.indexOf("\r\n\r\n") + 4;
        }
    }
}
