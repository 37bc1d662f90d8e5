package dev.hawser.classic.auth;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.testing.Handler;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.RecordedRequest;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Clients that take every name for loopback, and servers that want a password. */
abstract class AuthTestBase {

    static final Credentials ALICE = new UsernamePasswordCredentials("alice", "wonder");
    static final Credentials BOB = new UsernamePasswordCredentials("bob", "builder");
    static final String AS_ALICE = "Basic YWxpY2U6d29uZGVy";
    static final String AS_BOB = "Basic Ym9iOmJ1aWxkZXI=";
    static final String BASIC = "WWW-Authenticate: Basic realm=\"site\"";
    static final String NONE = "none";

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    final BasicCredentialsProvider credentials = new BasicCredentialsProvider();
    final HttpClientContext context = HttpClientContext.create();

    final CloseableHttpClient client() {
        return client(builder -> {});
    }

    final CloseableHttpClient client(Consumer<HttpClientBuilder> settings) {
        HttpClientBuilder builder = HttpClients.custom()
                .setDnsResolver(host -> new InetAddress[] {InetAddress.getLoopbackAddress()})
                .setSSLContext(TestCertificates.clientContext())
                .setDefaultCredentialsProvider(credentials);
        settings.accept(builder);
        return leaks.closing(builder.build());
    }

    final ScriptedServer serving(Handler handler) {
        return leaks.closing(ScriptedServer.serving(handler));
    }

    /** Challenges with Basic until it sees one of these headers. */
    static Handler admitting(String... accepted) {
        return request -> Arrays.asList(accepted).contains(request.header("Authorization"))
                ? Reply.ok("welcome")
                : Reply.of(401, "denied", BASIC);
    }

    final int get(HttpClient client, String url) throws IOException {
        return send(client, new HttpGet(url));
    }

    final int send(HttpClient client, ClassicHttpRequest request) throws IOException {
        return client.execute(request, HttpResponse::getCode, context);
    }

    static List<String> authorizations(ScriptedServer server) {
        return values(server.requests(), "Authorization");
    }

    static List<String> values(List<RecordedRequest> requests, String header) {
        return requests.stream()
                .map(request -> request.header(header) == null ? NONE : String.join("|", request.headers(header)))
                .toList();
    }
}
