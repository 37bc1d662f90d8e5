package dev.hawser.async;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hawser.testing.Peer;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http2.hpack.HPackDecoder;
import org.apache.hc.core5.http2.hpack.HPackEncoder;
import org.apache.hc.core5.util.ByteArrayBuffer;

/** The server's side of an HTTP/2 connection, frame by frame, so that a test can break any rule. */
final class H2Peer {

    static final int DATA = 0;
    static final int HEADERS = 1;
    static final int RST_STREAM = 3;
    static final int SETTINGS = 4;
    static final int PUSH_PROMISE = 5;
    static final int PING = 6;
    static final int GOAWAY = 7;
    static final int WINDOW_UPDATE = 8;
    static final int CONTINUATION = 9;
    static final int END_STREAM = 1;
    static final int END_HEADERS = 4;

    record Frame(int type, int flags, int stream, ByteBuffer payload) {}

    record Request(int stream, Map<String, String> fields) {
        String path() {
            return fields.get(":path");
        }
    }

    @FunctionalInterface
    interface Script {
        void run(H2Peer peer) throws Exception;
    }

    final Peer socket;
    final Map<Integer, Integer> clientSettings = new HashMap<>();
    private final DataInputStream in;
    private final HPackEncoder encoder = new HPackEncoder(4096, ISO_8859_1);
    private final HPackDecoder decoder = new HPackDecoder(4096, ISO_8859_1);

    /** Exchanges the prefaces. */
    H2Peer(Peer socket, int maxStreams) throws IOException {
        this.socket = socket;
        in = new DataInputStream(socket.input());
        in.readFully(new byte[24]);
        for (ByteBuffer settings = await(SETTINGS).payload; settings.hasRemaining(); ) {
            clientSettings.put((int) settings.getShort(), settings.getInt());
        }
        send(
                SETTINGS,
                0,
                0,
                ByteBuffer.allocate(6).putShort((short) 3).putInt(maxStreams).array());
    }

    Frame read() throws IOException {
        int lengthAndType = in.readInt();
        int flags = in.readUnsignedByte();
        int stream = in.readInt();
        return new Frame(lengthAndType & 0xff, flags, stream, ByteBuffer.wrap(in.readNBytes(lengthAndType >>> 8)));
    }

    /** Skips to the next frame of a type, answering pings on the way. */
    Frame await(int type) throws IOException {
        while (true) {
            Frame frame = read();
            if (frame.type == type) {
                return frame;
            }
            if (frame.type == PING && frame.flags == 0) {
                send(PING, 1, 0, new byte[8]);
            }
        }
    }

    Request readRequest() throws IOException, HttpException {
        Frame frame = await(HEADERS);
        var fields = new LinkedHashMap<String, String>();
        decoder.decodeHeaders(frame.payload).forEach(field -> fields.put(field.getName(), field.getValue()));
        return new Request(frame.stream, fields);
    }

    /** Answers each request with its path, until the client leaves. */
    void serve() throws IOException, HttpException {
        while (true) {
            Request request = readRequest();
            respond(request.stream, request.path());
        }
    }

    void respond(int stream, String body) throws IOException {
        headers(stream, 0, ":status", "200");
        send(DATA, END_STREAM, stream, body.getBytes(UTF_8));
    }

    void headers(int stream, int flags, String... namesAndValues) throws IOException {
        var block = new ByteArrayBuffer(64);
        for (int i = 0; i < namesAndValues.length; i += 2) {
            encoder.encodeHeader(block, namesAndValues[i], namesAndValues[i + 1], false);
        }
        send(HEADERS, flags | END_HEADERS, stream, block.toByteArray());
    }

    void sendInts(int type, int stream, int... values) throws IOException {
        ByteBuffer payload = ByteBuffer.allocate(4 * values.length);
        IntStream.of(values).forEach(payload::putInt);
        send(type, 0, stream, payload.array());
    }

    void send(int type, int flags, int stream, byte[] payload) throws IOException {
        socket.write(ByteBuffer.allocate(9 + payload.length)
                .putInt(payload.length << 8 | type)
                .put((byte) flags)
                .putInt(stream)
                .put(payload)
                .array());
    }
}
