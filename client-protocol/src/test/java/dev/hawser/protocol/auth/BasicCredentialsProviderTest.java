package dev.hawser.protocol.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.BearerToken;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.Test;

class BasicCredentialsProviderTest {

    private static final HttpHost API = new HttpHost("https", "api.test", -1);

    private final BasicCredentialsProvider provider = new BasicCredentialsProvider();
    private final HttpClientContext context = HttpClientContext.create();

    private void grant(AuthScope scope, String user) {
        provider.setCredentials(scope, new UsernamePasswordCredentials(user, "secret"));
    }

    private String userFor(HttpHost host, String realm) {
        Credentials found = provider.getCredentials(new AuthScope(host, realm, "Basic"), context);
        return found == null ? null : found.getUserPrincipal().getName();
    }

    @Test
    void theClosestScopeWins() {
        grant(new AuthScope(API), "origin");
        grant(new AuthScope(API, "admin", null), "realm");
        grant(new AuthScope("API.test", -1), "host");
        grant(AuthScope.ANY, "any");

        assertThat(userFor(new HttpHost("https", "api.test", 443), "admin")).isEqualTo("realm");
        assertThat(userFor(API, "Admin")).isEqualTo("origin");
        assertThat(userFor(API, null)).isEqualTo("origin");
        assertThat(userFor(new HttpHost("http", "api.test", 443), "admin")).isEqualTo("host");
        assertThat(userFor(new HttpHost("sub.api.test"), "admin")).isEqualTo("any");
    }

    @Test
    void allSpellingsOfAHostAreOne() {
        grant(new AuthScope("bücher.test", 80), "books");
        grant(new AuthScope("[::1]", 80), "six");
        grant(new AuthScope(new HttpHost("socks", "gate.test", -1)), "socks");

        assertThat(userFor(new HttpHost("xn--bcher-kva.test"), null)).isEqualTo("books");
        assertThat(userFor(new HttpHost("::1"), null)).isEqualTo("six");
        assertThat(userFor(new HttpHost("socks5", "gate.test", 1080), null)).isEqualTo("socks");
    }

    @Test
    void credentialsCanBeReplacedAndRemoved() {
        grant(new AuthScope(API), "old");
        grant(new AuthScope(API), "new");
        assertThat(userFor(API, null)).isEqualTo("new");

        provider.setCredentials(new AuthScope(API), null);
        assertThat(userFor(API, null)).isNull();
    }

    @Test
    void onlyATokenSourceMayBlock() {
        provider.setCredentials(AuthScope.ANY, BearerToken.of("secret"));
        assertThat(provider.mayBlock()).isFalse();

        provider.setCredentials(AuthScope.ANY, BearerToken.from(() -> "secret"));
        assertThat(provider.mayBlock()).isTrue();
    }

    @Test
    void secretsAreNotPrinted() {
        assertThat(new UsernamePasswordCredentials("secret", "secret") + " " + BearerToken.of("secret"))
                .doesNotContain("secret");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> BearerToken.of("secret\n"))
                .withMessageContaining("index 6")
                .withMessageNotContaining("secret");
    }
}
