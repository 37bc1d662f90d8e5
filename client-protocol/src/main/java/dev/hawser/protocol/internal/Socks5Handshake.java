package dev.hawser.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.conn.TunnelRefusedException;
import dev.hawser.routing.internal.Hosts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.net.InetAddressUtils;
import org.jspecify.annotations.Nullable;

/**
 * The client's side of SOCKS5 (RFC 1928 and 1929), without its I/O. Send {@link #greeting()}; then, while
 * {@link #expected()} is not zero, read that many bytes and send what {@link #accept} makes of them. The proxy is given
 * the host's name, not an address. Not thread-safe.
 */
public final class Socks5Handshake {

    private static final byte VERSION = 5;
    private static final byte NO_AUTHENTICATION = 0;
    private static final byte PASSWORD = 2;
    private static final byte CONNECT = 1;
    private static final byte IPV4 = 1;
    private static final byte NAME = 3;
    private static final byte IPV6 = 4;

    private static final List<String> REFUSALS = List.of(
            "general failure",
            "not allowed by its rules",
            "network unreachable",
            "host unreachable",
            "connection refused",
            "TTL expired",
            "command not supported",
            "address type not supported");

    private enum Awaiting {
        METHOD,
        LOGIN,
        REPLY,
        BOUND_ADDRESS
    }

    private final HttpHost proxy;
    private final HttpHost destination;
    private final @Nullable UsernamePasswordCredentials credentials;

    private Awaiting awaiting = Awaiting.METHOD;
    private int expected = 2;

    /** Creates a handshake that offers a password if there is one. */
    public Socks5Handshake(HttpHost proxy, HttpHost destination, @Nullable UsernamePasswordCredentials credentials) {
        this.proxy = proxy;
        this.destination = destination;
        this.credentials = credentials;
    }

    /** Returns the first bytes to send. */
    public byte[] greeting() {
        return credentials == null
                ? new byte[] {VERSION, 1, NO_AUTHENTICATION}
                : new byte[] {VERSION, 2, NO_AUTHENTICATION, PASSWORD};
    }

    /** Returns how many bytes to read next: zero once the tunnel is open. */
    public int expected() {
        return expected;
    }

    /** Takes the bytes that were read, fewer than expected if the proxy closed, and returns those to send, if any. */
    public byte[] accept(byte[] bytes) throws IOException {
        if (bytes.length < expected) {
            throw new ConnectionClosedException(
                    "The SOCKS proxy " + proxy + " closed the connection during the handshake");
        }
        if (bytes[0] != VERSION && (awaiting == Awaiting.METHOD || awaiting == Awaiting.REPLY)) {
            throw new ClientProtocolException("The proxy " + proxy + " does not speak SOCKS5");
        }
        return switch (awaiting) {
            case METHOD -> onMethod(bytes[1]);
            case LOGIN -> onLogin(bytes[1]);
            case REPLY -> onReply(bytes[1], bytes[3], bytes[4]);
            case BOUND_ADDRESS -> next(Awaiting.BOUND_ADDRESS, 0, new byte[0]);
        };
    }

    private byte[] onMethod(byte method) throws IOException {
        if (method == NO_AUTHENTICATION) {
            return request();
        }
        if (method != PASSWORD || credentials == null) {
            throw refusal(credentials == null ? "it wants credentials" : "it does not take passwords", method);
        }
        var login = new ByteArrayOutputStream();
        login.write(1);
        writeCounted(login, credentials.getUserName(), "user name");
        writeCounted(login, new String(credentials.getPassword()), "password");
        return next(Awaiting.LOGIN, 2, login.toByteArray());
    }

    private byte[] onLogin(byte status) throws IOException {
        if (status != 0) {
            throw refusal("the credentials are wrong", status);
        }
        return request();
    }

    private byte[] request() throws IOException {
        var request = new ByteArrayOutputStream();
        request.writeBytes(new byte[] {VERSION, CONNECT, 0});
        String host = Hosts.toAscii(destination.getHostName());
        if (host.indexOf(':') >= 0 || InetAddressUtils.isIPv4(host)) {
            byte[] address = InetAddress.getByName(host).getAddress();
            request.write(address.length == 4 ? IPV4 : IPV6);
            request.writeBytes(address);
        } else {
            request.write(NAME);
            writeCounted(request, host, "host name");
        }
        request.write(destination.getPort() >> 8);
        request.write(destination.getPort());
        // The fifth byte is the first of the bound address, which for a name is its length.
        return next(Awaiting.REPLY, 5, request.toByteArray());
    }

    private byte[] onReply(byte code, byte addressType, byte first) throws IOException {
        if (code != 0) {
            throw refusal(
                    code > 0 && code <= REFUSALS.size() ? REFUSALS.get(code - 1) : "reply " + (code & 0xff), code);
        }
        int restOfAddress = switch (addressType) {
            case IPV4 -> 3;
            case IPV6 -> 15;
            case NAME -> first & 0xff;
            default ->
                throw new ClientProtocolException(
                        "The SOCKS proxy " + proxy + " sent the unknown address type " + addressType);
        };
        return next(Awaiting.BOUND_ADDRESS, restOfAddress + Short.BYTES, new byte[0]);
    }

    private byte[] next(Awaiting what, int length, byte[] toSend) {
        awaiting = what;
        expected = length;
        return toSend;
    }

    private static void writeCounted(ByteArrayOutputStream out, String text, String what)
            throws ClientProtocolException {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length > 255) {
            throw new ClientProtocolException("SOCKS5 cannot carry a " + what + " of more than 255 bytes");
        }
        out.write(bytes.length);
        out.writeBytes(bytes);
    }

    private TunnelRefusedException refusal(String reason, byte code) {
        return new TunnelRefusedException(
                "The SOCKS proxy " + proxy + " refused a tunnel to " + destination.toHostString() + ": " + reason,
                proxy,
                code & 0xff);
    }
}
