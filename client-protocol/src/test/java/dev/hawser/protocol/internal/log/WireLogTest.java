package dev.hawser.protocol.internal.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.Call;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.internal.CallDefaults;
import dev.hawser.api.internal.CallScope;
import dev.hawser.api.internal.WireTap;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.impl.NoOpLog;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.junit.jupiter.api.Test;

class WireLogTest {

    private static final String RESPONSE = "\r\nHTTP/1.1 103 Early Hints\r\nSet-Cookie: s3cret\r\n\r\n"
            + "HTTP/1.1 302 Found\nSet-Cookie : a=s3cret;\r\n folded: s3cret\r\nLocation: /?a=s3cret\r\n"
            + "X-A: 1\rSet-Cookie: s3cret\r\nX-Long: " + "s3cret".repeat(2000)
            + "\r\nServer: \u001b[2J\"\\\u0085\r\n\r\n"
            + "HTTP/1.1 200 s3cret\r\nX-Body: s3cret\r\n";

    private final List<String> lines = new ArrayList<>();
    private final HttpRequest request = new BasicHttpRequest("POST", "/");
    private final Random random = new Random(9112);

    @Test
    void headsReadTheSameHoweverTheyAreSplit() {
        for (int largest : new int[] {1, 2, 3, 10, 100, 100_000}) {
            lines.clear();
            feed(RESPONSE, largest, tap(false));
            assertThat(lines.subList(0, 12))
                    .containsExactly(
                            "<< \"\\r\\n\"",
                            "<< \"HTTP/1.1 103 Early Hints\\r\\n\"",
                            "<< \"Set-Cookie: REDACTED\\r\\n\"",
                            "<< \"\\r\\n\"",
                            "<< \"HTTP/1.1 302 Found\\n\"",
                            "<< \"Set-Cookie : REDACTED\\r\\n\"",
                            "<< \"REDACTED\\r\\n\"",
                            "<< \"Location: /?a=REDACTED\\r\\n\"",
                            "<< \"REDACTED\\r\\n\"",
                            "<< (a line of more than 8192 bytes)",
                            "<< \"Server: \\x1b[2J\\\"\\\\\\x85\\r\\n\"",
                            "<< \"\\r\\n\"");
            assertThat(lines.subList(12, lines.size())).isNotEmpty().allMatch(line -> line.endsWith(" bytes of body)"));
        }
    }

    @Test
    void aRequestShowsOnlyHeadersKnownNotToBeSensitive() {
        request.addHeader("X-Open", "1");
        request.addHeader(new BasicHeader("X-Marked", "s3cret", true));
        byte[] bytes = ("POST http://host/?a=s3cret HTTP/1.1\r\nHost: host\r\nX-Open: 1\r\nX-Marked: s3cret\r\n"
                        + "X-Default: s3cret\r\nAuthorization: Basic s3cret\r\n\r\npw=s3cret")
                .getBytes(ISO_8859_1);
        tap(false).sent(bytes, 0, bytes.length);
        assertThat(lines)
                .containsExactly(
                        ">> \"POST http://host/?a=REDACTED HTTP/1.1\\r\\n\"",
                        ">> \"Host: host\\r\\n\"",
                        ">> \"X-Open: 1\\r\\n\"",
                        ">> \"X-Marked: REDACTED\\r\\n\"",
                        ">> \"X-Default: REDACTED\\r\\n\"",
                        ">> \"Authorization: Basic REDACTED\\r\\n\"",
                        ">> \"\\r\\n\"",
                        ">> (9 bytes of body)");
    }

    @Test
    void whenAskedEveryByteCanBeReadBackAndNoneForgesALine() {
        var bytes = new byte[20_000];
        random.nextBytes(bytes);
        String octets = RESPONSE + new String(bytes, ISO_8859_1);
        feed(octets, 5000, tap(true));
        assertThat(lines).allMatch(line -> line.matches("<< \"[ -~]+\""));
        assertThat(lines.stream().map(WireLogTest::unquote).collect(Collectors.joining()))
                .isEqualTo(octets);
    }

    private static String unquote(String line) {
        return Pattern.compile("\\\\(x..|.)")
                .matcher(line.substring(4, line.length() - 1))
                .replaceAll(escape -> {
                    String code = escape.group(1);
                    return Matcher.quoteReplacement(
                            code.startsWith("x")
                                    ? Character.toString(HexFormat.fromHexDigits(code.substring(1)))
                                    : escape.group().translateEscapes());
                });
    }

    private void feed(String octets, int largestPiece, WireTap tap) {
        byte[] bytes = octets.getBytes(ISO_8859_1);
        for (int at = 0; at < bytes.length; ) {
            int piece = Math.min(bytes.length - at, 1 + random.nextInt(largestPiece));
            tap.received(bytes, at, piece);
            at += piece;
        }
    }

    private WireTap tap(boolean reveal) {
        Call call = new CallScope(request, RequestConfig.DEFAULT, CallDefaults.NONE);
        Log log = new NoOpLog() {
            @Override
            public void debug(Object line) {
                lines.add(line.toString().substring(CallLog.prefix(call).length()));
            }
        };
        return WireLog.of(log, call, reveal);
    }
}
