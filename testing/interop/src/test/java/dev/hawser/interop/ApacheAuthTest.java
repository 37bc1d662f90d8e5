package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.testing.Await;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.servers.Apache;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Basic and Digest against Apache httpd. */
class ApacheAuthTest {
    private static final byte[] PAGE = Calls.content(100);

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @ParameterizedTest
    @ValueSource(strings = {"/basic/page", "/digest/page"})
    void isChallengedOnlyOnce(String path) throws IOException {
        Apache apache = start("").publish(path, PAGE);
        CloseableHttpClient client = client(apache);

        for (int i = 0; i < 3; i++) {
            assertThat(Calls.bytes(client, apache.url(path + "?n=" + i))).isEqualTo(PAGE);
        }

        Await.until("httpd logs the calls", () -> count(apache, 200) == 3 && count(apache, 401) > 0);
        assertThat(count(apache, 401)).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/basic/page", "/digest/page"})
    void aWrongPasswordGivesThe401(String path) throws IOException {
        Apache apache = start("").publish(path, PAGE);

        var sent = new AtomicInteger();
        CloseableHttpClient client = leaks.closing(Calls.client()
                .setDefaultCredentialsProvider(Calls.passwordFor(apache, "wrong"))
                .addRequestInterceptorLast((request, body, context) -> sent.incrementAndGet())
                .build());

        assertThat(Calls.status(client, new HttpGet(apache.url(path)))).isEqualTo(401);
        assertThat(sent).hasValue(2);
        Await.until("httpd logs the challenge and the refusal", () -> count(apache, 401) == 2);
    }

    @Test
    void digestCoversAnEncodedTargetAndABody() throws IOException {
        Apache apache = start("").publish("/digest/a b", PAGE);
        var post = new HttpPost(apache.url("/digest/a b?q=\"é\",1"));
        post.setEntity(new ByteArrayEntity(Calls.content(100_000), null));

        assertThat(Calls.status(client(apache), post)).isEqualTo(200);
    }

    @Test
    void renewsAStaleNonce() throws IOException {
        Apache apache = start("<Location /digest/>\nAuthDigestNonceLifetime 1\n</Location>")
                .publish("/digest/page", PAGE);
        CloseableHttpClient client = client(apache);

        Await.until("httpd finds the nonce too old", () -> {
            assertThatCode(() -> Calls.bytes(client, apache.url("/digest/page")))
                    .doesNotThrowAnyException();
            return apache.log().contains("nonce expired");
        });
        assertThat(Calls.bytes(client, apache.url("/digest/page"))).isEqualTo(PAGE);
    }

    private Apache start(String directives) {
        return leaks.closing(Apache.start(Calls.USER, Calls.PASSWORD, "LogLevel auth_digest:info\n" + directives));
    }

    private CloseableHttpClient client(Apache apache) {
        return leaks.closing(Calls.client()
                .setDefaultCredentialsProvider(Calls.passwordFor(apache, Calls.PASSWORD))
                .build());
    }

    private static long count(Apache apache, int status) {
        return apache.log()
                .lines()
                .filter(line -> line.matches("GET \\S+ " + status))
                .count();
    }
}
