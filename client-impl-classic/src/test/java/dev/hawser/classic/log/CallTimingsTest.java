package dev.hawser.classic.log;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.CallTimings;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.ResponseHandler;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.classic.HttpClients;
import dev.hawser.testing.FakeClock;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.Semaphore;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.entity.HttpEntities;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CallTimingsTest {

    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    private final FakeClock clock = new FakeClock();

    @Test
    void eachPhaseGetsTheTimeSpentInIt() throws IOException {
        var sent = new Semaphore(0);
        ScriptedServer server = leaks.closing(ScriptedServer.builder().tls().serving(request -> {
            sent.acquire();
            clock.advance(ofMillis(8));
            return Reply.ok("body");
        }));
        CloseableHttpClient client = leaks.closing(HttpClients.custom()
                .setClock(clock::nanoTime)
                .setSSLContext(TestCertificates.clientContext())
                .setDnsResolver(host -> {
                    clock.advance(ofMillis(1));
                    return new InetAddress[] {InetAddress.getLoopbackAddress()};
                })
                .setSSLHostnameVerifier((host, session) -> {
                    clock.advance(ofMillis(2));
                    return true;
                })
                .addEventListener(event -> sent.release(event instanceof HttpEvent.RequestSent ? 1 : 0))
                .build());
        var post = new HttpPost("https://localhost:" + server.port());
        post.setEntity(HttpEntities.create(out -> clock.advance(ofMillis(4)), ContentType.TEXT_PLAIN));
        ResponseHandler<String> slowReader = response -> {
            clock.advance(ofMillis(16));
            return EntityUtils.toString(response.getEntity());
        };
        HttpClientContext context = HttpClientContext.create();

        client.execute(post, slowReader, context);
        clock.advance(ofMillis(100));
        assertThat(context.getTimings())
                .isEqualTo(new CallTimings(
                        ZERO, ofMillis(1), ZERO, ofMillis(2), ofMillis(4), ofMillis(8), ofMillis(16), ofMillis(31)));

        client.execute(post, slowReader, context);
        assertThat(context.getTimings())
                .isEqualTo(
                        new CallTimings(ZERO, ZERO, ZERO, ZERO, ofMillis(4), ofMillis(8), ofMillis(16), ofMillis(28)));
    }
}
