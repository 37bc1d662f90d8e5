package dev.hawser.classic.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DigestAuthTest extends AuthTestBase {

    private static final Pattern PARAMETER = Pattern.compile("(\\w+)=\"?([^\",]*)");

    private volatile String algorithm = "MD5";
    private volatile String qop = "auth";
    private volatile String nonce = "n1";
    private volatile boolean announcesStale = true;

    private static Map<String, String> parameters(String header) {
        return PARAMETER
                .matcher(Objects.toString(header, ""))
                .results()
                .collect(Collectors.toMap(match -> match.group(1), match -> match.group(2)));
    }

    private String hash(String... parts) throws NoSuchAlgorithmException {
        var digest = MessageDigest.getInstance(algorithm.replace("-sess", "").replace("512-", "512/"));
        return HexFormat.of().formatHex(digest.digest(String.join(":", parts).getBytes(UTF_8)));
    }

    private boolean knowsThePassword(RecordedRequest request, Map<String, String> got) throws Exception {
        if (!"alice".equals(got.get("username")) || !request.target().equals(got.get("uri"))) {
            return false;
        }
        String key = hash("alice", "site", "wonder");
        if (algorithm.endsWith("-sess")) {
            key = hash(key, got.get("nonce"), got.get("cnonce"));
        }
        String message = qop.equals("auth-int")
                ? hash(request.method(), request.target(), hash(request.bodyText()))
                : hash(request.method(), request.target());
        String expected = qop.isEmpty()
                ? hash(key, got.get("nonce"), message)
                : hash(key, got.get("nonce"), got.get("nc"), got.get("cnonce"), qop, message);
        return expected.equals(got.get("response")) && "o".equals(got.get("opaque"));
    }

    private Reply guard(RecordedRequest request) throws Exception {
        Map<String, String> got = parameters(request.header("Authorization"));
        boolean known = knowsThePassword(request, got);
        if (known && nonce.equals(got.get("nonce"))) {
            return Reply.ok("");
        }
        return Reply.of(
                401,
                "",
                BASIC,
                "WWW-Authenticate: Digest realm=\"site\", nonce=\"x\", algorithm=SHA-3000",
                "WWW-Authenticate: Digest realm=\"site\", opaque=\"o\", nonce=\"" + nonce + "\", algorithm=" + algorithm
                        + (qop.isEmpty() ? "" : ", qop=\"" + qop + '"')
                        + (known && announcesStale ? ", stale=TRUE" : ""));
    }

    private static List<String> noncesAndCounts(ScriptedServer server) {
        return authorizations(server).stream()
                .map(DigestAuthTest::parameters)
                .map(got -> got.isEmpty() ? NONE : got.get("nonce") + "/" + Integer.parseInt(got.get("nc"), 16))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "MD5, auth",
        "MD5, ''",
        "MD5-sess, auth",
        "SHA-256, auth",
        "SHA-256-sess, auth",
        "SHA-512-256, auth",
        "SHA-256, auth-int"
    })
    void authenticatesAPost(String algorithm, String qop) throws IOException {
        this.algorithm = algorithm;
        this.qop = qop;
        ScriptedServer server = serving(this::guard);
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client();
        var post = new HttpPost(server.url("/a b?c=d"));
        post.setEntity(new StringEntity("data"));

        assertThat(List.of(send(client, post), send(client, post))).containsOnly(200);
        assertThat(server.requestCount()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void countsTheUsesOfANonceAndMovesOnWhenItExpires(boolean announced) throws IOException {
        announcesStale = announced;
        ScriptedServer server = serving(this::guard);
        credentials.setCredentials(AuthScope.ANY, ALICE);
        HttpClient client = client();
        for (String current : List.of("n1", "n1", "n2", "n2")) {
            nonce = current;
            assertThat(get(client, server.url("/"))).isEqualTo(200);
        }
        assertThat(noncesAndCounts(server)).containsExactly(NONE, "n1/1", "n1/2", "n1/3", "n2/1", "n2/2");
    }

    @Test
    void aServerWhoseNonceIsAlwaysStaleIsGivenUpOn() throws IOException {
        ScriptedServer server = serving(request -> {
            nonce = UUID.randomUUID().toString();
            return guard(request);
        });
        credentials.setCredentials(AuthScope.ANY, ALICE);

        assertThat(get(client(), server.url("/"))).isEqualTo(401);
        assertThat(server.requestCount()).isEqualTo(5);
    }

    @Test
    void aRefusedPasswordDoesNotGoOutAgainAsBasic() throws IOException {
        ScriptedServer server = serving(this::guard);
        credentials.setCredentials(AuthScope.ANY, BOB);

        assertThat(get(client(), server.url("/"))).isEqualTo(401);
        assertThat(noncesAndCounts(server)).containsExactly(NONE, "n1/1");
    }

    @Test
    void throughAProxyTheOriginIsToldItsOwnPath() throws IOException {
        ScriptedServer server = serving(this::guard);
        ScriptedProxy proxy = leaks.closing(ScriptedProxy.start());
        credentials.setCredentials(AuthScope.ANY, ALICE);

        assertThat(get(client(builder -> builder.setProxy(proxy.host())), server.url("/x?y")))
                .isEqualTo(200);
    }
}
