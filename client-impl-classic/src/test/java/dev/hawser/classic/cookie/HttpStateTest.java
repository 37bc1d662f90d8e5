package dev.hawser.classic.cookie;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.annotations.SerializedName;
import dev.hawser.api.HttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.cookie.Cookie;
import dev.hawser.api.cookie.CookieStore;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.cookie.BasicCookieStore;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The cases of the IETF http-state working group, through a real client. {@code -Dhttpstate.dir} names the folder with
 * parser.json and dates.json; a relative one is taken from the project's root.
 */
@EnabledIfSystemProperty(named = "httpstate.dir", matches = ".+")
class HttpStateTest {

    record Pair(String name, String value) {}

    record ParserCase(
            String test,
            List<String> received,
            @SerializedName("sent-to") String sentTo,
            List<Pair> sent) {}

    record DateCase(String test, String expected) {}

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private volatile Reply setting;
    private ScriptedServer server;
    private HttpClient client;

    @BeforeEach
    void start() {
        server = leaks.closing(ScriptedServer.serving(request -> request.target()
                        .startsWith("/cookie-parser?")
                ? setting
                : Reply.of(200, String.join("\n", request.headers("Cookie")).getBytes(ISO_8859_1))));
        client = leaks.closing(HttpClients.custom()
                .setDnsResolver(host -> new InetAddress[] {InetAddress.getLoopbackAddress()})
                .build());
    }

    @TestFactory
    Stream<DynamicTest> parser() throws IOException {
        return read("parser.json", ParserCase[].class)
                .filter(c -> !c.test().startsWith("DISABLED_") && !c.test().startsWith("OPTIONAL_"))
                .map(c -> DynamicTest.dynamicTest(c.test(), () -> {
                    String next = Objects.requireNonNullElse(c.sentTo(), "/cookie-parser-result")
                            .replace(":8888", ":" + server.port());

                    assertThat(exchange(c.received(), next, storeAt("2011-01-01T00:00:00Z")))
                            .as(c.test())
                            .isEqualTo(c.sent().stream()
                                    .map(pair -> pair.name() + '=' + pair.value())
                                    .collect(Collectors.joining("; ")));
                }));
    }

    @TestFactory
    Stream<DynamicTest> dates() throws IOException {
        return read("dates.json", DateCase[].class)
                .map(c -> DynamicTest.dynamicTest(c.test(), () -> {
                    CookieStore store = storeAt("1600-01-01T00:00:00Z");
                    exchange(List.of("a=b; Expires=" + c.test()), "/", store);

                    assertThat(store.getCookies())
                            .as(c.test())
                            .singleElement()
                            .extracting(Cookie::getExpiry)
                            .isEqualTo(
                                    c.expected() == null
                                            ? null
                                            : DateTimeFormatter.RFC_1123_DATE_TIME.parse(c.expected(), Instant::from));
                }));
    }

    /** Returns the Cookie header of the request that follows the redirect. */
    private String exchange(List<String> setCookies, String next, CookieStore store) throws IOException {
        String head = setCookies.stream()
                .map(value -> "Set-Cookie: " + value + "\r\n")
                .collect(Collectors.joining());
        setting = Reply.raw("HTTP/1.1 302 Found\r\nContent-Length: 0\r\nLocation: " + next + "\r\n"
                + new String(head.getBytes(UTF_8), ISO_8859_1) + "\r\n");
        var context = HttpClientContext.create();
        context.setCookieStore(store);
        return client.execute(
                new HttpGet("http://home.example.org:" + server.port() + "/cookie-parser?case"),
                response -> EntityUtils.toString(response.getEntity(), UTF_8),
                context);
    }

    private static CookieStore storeAt(String instant) {
        return new BasicCookieStore(Clock.fixed(Instant.parse(instant), ZoneOffset.UTC));
    }

    private static <T> Stream<T> read(String file, Class<T[]> type) throws IOException {
        Path path = Path.of("..").resolve(System.getProperty("httpstate.dir")).resolve(file);
        T[] cases = new Gson().fromJson(Files.readString(path), type);
        assertThat(cases).isNotEmpty();
        return Stream.of(cases);
    }
}
