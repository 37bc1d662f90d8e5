package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.testing.Identity;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.TestCertificates;
import dev.hawser.testing.servers.Nginx;
import java.io.IOException;
import java.net.InetAddress;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Handshakes with OpenSSL, as nginx uses it. */
class NginxTlsTest {
    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void namesTheHostAndPresentsItsCertificate(String protocol) throws IOException {
        Nginx nginx = leaks.closing(Nginx.start("""
                ssl_protocols %s;
                ssl_verify_client on;
                location = /tls { return 200 "$ssl_protocol $ssl_server_name $ssl_client_s_dn"; }
                """.formatted(protocol), TestCertificates.server("shop.test")));
        CloseableHttpClient client = leaks.closing(Calls.client()
                .setSSLContext(TestCertificates.clientContext("ada"))
                .setDnsResolver(host -> new InetAddress[] {nginx.address().getAddress()})
                .build());

        assertThat(Calls.text(client, nginx.tls().host("shop.test") + "/tls"))
                .isEqualTo(protocol + " shop.test CN=ada");
    }

    static Stream<Identity> refusesABadCertificate() {
        return Stream.of(
                TestCertificates.server("other.test"), TestCertificates.expired(), TestCertificates.untrusted());
    }

    @ParameterizedTest
    @MethodSource
    void refusesABadCertificate(Identity identity) {
        Nginx nginx = leaks.closing(Nginx.start("", identity));
        CloseableHttpClient client = leaks.closing(Calls.client().build());

        assertThatThrownBy(() -> Calls.text(client, nginx.tls().url("/ok"))).isInstanceOf(SSLException.class);
    }
}
