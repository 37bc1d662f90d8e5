package dev.hawser.classic.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.entity.UrlEncodedFormEntity;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SecretsInLogsTest {

    private static final List<String> LOGS = List.of("calls", "headers", "wire", "curl");

    @RegisterExtension
    final CapturedLogs logs = new CapturedLogs();

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @Test
    void noLogShowsASecret() throws IOException {
        logIn(HttpClients.custom());
        for (String log : LOGS) {
            assertThat(String.join("\n", logs.lines(log)))
                    .as(log)
                    .contains("/login?state=REDACTED", "/home?code=REDACTED")
                    .doesNotContain("s3cret");
        }
        assertThat(logs.lines("headers"))
                .contains(
                        ">> Authorization: Bearer REDACTED",
                        "<< HTTP/1.1 303 See Other",
                        "<< Set-Cookie: REDACTED",
                        ">> Cookie: REDACTED",
                        ">> X-Tenant: REDACTED");
        assertThat(logs.lines("wire")).contains(">> \"X-Trace: 42\\r\\n\"", "<< (6 bytes of body)");
    }

    @Test
    void everyLogShowsThemWhenAsked() throws IOException {
        logIn(HttpClients.custom().logSecrets());
        for (String log : LOGS) {
            assertThat(String.join("\n", logs.lines(log)))
                    .as(log)
                    .contains("/home?code=s3cret")
                    .doesNotContain("REDACTED");
        }
        // A body may be logged in several pieces.
        assertThat(String.join("", logs.lines("wire")).replace("\">> \"", "")).contains("pw=s3cret", "<< \"s3cret\"");
    }

    @Test
    void aTunnelsPasswordIsHiddenAndItsTrafficIsPlainText() throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.builder().tls().serving(request -> Reply.ok("hi")));
        ScriptedProxy proxy =
                leaks.closing(ScriptedProxy.builder().password("me", "s3cret").start());
        var credentials = new BasicCredentialsProvider();
        credentials.setCredentials(new AuthScope(proxy.host()), new UsernamePasswordCredentials("me", "s3cret"));
        CloseableHttpClient client = leaks.closing(HttpClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setProxy(proxy.host())
                .setDefaultCredentialsProvider(credentials)
                .build());
        client.execute(new HttpGet(server.url("/inside")), new BasicResponseHandler());
        assertThat(logs.lines("headers")).contains(">> Proxy-Authorization: Basic REDACTED");
        assertThat(logs.lines("wire"))
                .containsSubsequence(
                        ">> \"Proxy-Authorization: Basic REDACTED\\r\\n\"", ">> \"GET /inside HTTP/1.1\\r\\n\"");
        assertThat(logs.lines("curl")).singleElement().asString().contains("/inside", "--proxy " + proxy.url(""));
    }

    @Test
    void aRefusedHeaderForgesNoLine() {
        ScriptedServer server = leaks.closing(ScriptedServer.serving(request -> Reply.ok("")));
        CloseableHttpClient client = leaks.closing(HttpClients.custom().build());
        var request = new HttpGet(server.url("/"));
        request.addHeader("X-A", "1\r\nSEVERE: forged");
        request.addHeader("Authorization: s3cret", "");
        assertThatThrownBy(() -> client.execute(request)).isInstanceOf(ClientProtocolException.class);
        assertThat(LOGS.stream().flatMap(log -> logs.lines(log).stream()))
                .isNotEmpty()
                .allMatch(line -> line.matches("[ -~]+") && !line.contains("s3cret"));
    }

    @Test
    void aLevelTakesEffectOnARunningClient() throws IOException {
        logs.logAt(Level.INFO);
        ScriptedServer server = leaks.closing(ScriptedServer.serving(request -> Reply.ok("")));
        CloseableHttpClient client = leaks.closing(HttpClients.custom().build());
        client.execute(new HttpGet(server.url("/first")), new BasicResponseHandler());
        logs.logAt(Level.FINE);
        client.execute(new HttpGet(server.url("/second")), new BasicResponseHandler());
        for (String log : LOGS) {
            assertThat(logs.lines(log).get(0)).contains("/second");
        }
    }

    private void logIn(HttpClientBuilder builder) throws IOException {
        ScriptedServer server =
                leaks.closing(ScriptedServer.serving(request -> request.method().equals("POST")
                        ? Reply.of(303, "", "Location: /home?code=s3cret", "Set-Cookie: id=s3cret")
                        : Reply.ok("s3cret")));
        var post = new HttpPost(server.url("/login?state=s3cret").replace("//", "//me:s3cret@"));
        post.addHeader("Authorization", "Bearer s3cret");
        post.addHeader("X-Api-Key", "s3cret");
        post.addHeader("X-Trace", "42");
        post.addHeader("Referer", "http://localhost/?q=s3cret");
        post.setEntity(new UrlEncodedFormEntity(Map.of("pw", "s3cret")));
        builder.setDefaultHeaders(List.of(new BasicHeader("X-Tenant", "s3cret", true)));
        assertThat(leaks.closing(builder.build()).execute(post, new BasicResponseHandler()))
                .isEqualTo("s3cret");
    }
}
