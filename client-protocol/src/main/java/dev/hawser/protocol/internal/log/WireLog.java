package dev.hawser.protocol.internal.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hawser.api.Call;
import dev.hawser.api.internal.WireTap;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpRequest;

/** Logs the bytes of one exchange. Each direction is for one thread at a time. */
final class WireLog implements WireTap {

    private static final int LONGEST_ENTRY = 2048;

    /** What the client adds itself. The redactor deals with the secret ones by name. */
    private static final Pattern CLIENT_HEADER =
            Pattern.compile("(?i)host|user-agent|accept(-encoding)?|(proxy-)?connection"
                    + "|content-(length|type|encoding)|transfer-encoding|trailer|expect");

    private final Consumer<String> sent;
    private final Consumer<String> received;

    private WireLog(Consumer<String> sent, Consumer<String> received) {
        this.sent = sent;
        this.received = received;
    }

    static WireTap of(Log log, Call call, boolean revealSecrets) {
        Consumer<String> out = line -> log.debug(CallLog.prefix(call) + ">> " + line);
        Consumer<String> in = line -> log.debug(CallLog.prefix(call) + "<< " + line);
        if (revealSecrets) {
            return new WireLog(octets -> logLines(octets, out), octets -> logLines(octets, in));
        }
        return new WireLog(
                new WireRedaction(out, (name, value) -> mayBeSensitive(call.getRequest(), name, value)),
                new WireRedaction(in, (name, value) -> false));
    }

    @Override
    public void sent(byte[] bytes, int offset, int length) {
        sent.accept(new String(bytes, offset, length, ISO_8859_1));
    }

    @Override
    public void received(byte[] bytes, int offset, int length) {
        received.accept(new String(bytes, offset, length, ISO_8859_1));
    }

    /**
     * Bytes do not say that a header was marked sensitive, and only the caller's own request can be asked. So a header
     * from the defaults or an interceptor is taken to be.
     */
    private static boolean mayBeSensitive(HttpRequest request, String name, String value) {
        boolean callers = false;
        for (Header header : request.getHeaders(name)) {
            if (header.isSensitive()) {
                return true;
            }
            callers |= value.equals(Objects.toString(header.getValue(), "").strip());
        }
        return !callers && !CLIENT_HEADER.matcher(name).matches();
    }

    private static void logLines(String octets, Consumer<String> log) {
        int start = 0;
        for (int end = 1; end <= octets.length(); end++) {
            if (end == octets.length() || octets.charAt(end - 1) == '\n' || end - start == LONGEST_ENTRY) {
                log.accept(quote(octets.substring(start, end)));
                start = end;
            }
        }
    }

    /** Returns bytes as a quoted string of printable ASCII that can be read back in only one way. */
    static String quote(String octets) {
        var out = new StringBuilder("\"");
        for (int i = 0; i < octets.length(); i++) {
            char c = octets.charAt(i);
            if (c == '\r' || c == '\n') {
                out.append(c == '\r' ? "\\r" : "\\n");
            } else if (c < ' ' || c >= 0x7f) {
                out.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
            } else {
                out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return out.append('"').toString();
    }
}
