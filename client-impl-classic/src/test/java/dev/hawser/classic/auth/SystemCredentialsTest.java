package dev.hawser.classic.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.SystemDefaultRoutePlanner;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedProxy;
import dev.hawser.testing.ScriptedServer;
import dev.hawser.testing.ScriptedSocksProxy;
import java.io.IOException;
import java.net.Authenticator;
import java.net.PasswordAuthentication;
import java.net.ProxySelector;
import java.util.ArrayList;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SystemCredentialsTest extends AuthTestBase {

    private final Properties properties = (Properties) System.getProperties().clone();
    private final Authenticator jvmAuthenticator = Authenticator.getDefault();

    @AfterEach
    void restoreTheJvm() {
        System.setProperties(properties);
        Authenticator.setDefault(jvmAuthenticator);
    }

    @Test
    void proxyPropertiesServeTheProxyThatTheyNameAndNobodyElse() throws IOException {
        ScriptedServer origin = serving(admitting(AS_BOB));
        ScriptedProxy named =
                leaks.closing(ScriptedProxy.builder().password("bob", "builder").start());
        ScriptedProxy other =
                leaks.closing(ScriptedProxy.builder().password("bob", "builder").start());
        System.setProperty("http.proxyHost", "127.0.0.1");
        System.setProperty("http.proxyPort", Integer.toString(named.port()));
        System.setProperty("http.proxyUser", "bob");
        System.setProperty("http.proxyPassword", "builder");

        assertThat(get(client(b -> b.useSystemProperties().setProxy(named.host())), origin.url("/")))
                .isEqualTo(401);
        assertThat(get(client(b -> b.useSystemProperties().setProxy(other.host())), origin.url("/")))
                .isEqualTo(407);
        assertThat(get(client(b -> b.setProxy(named.host())), origin.url("/"))).isEqualTo(407);
    }

    @Test
    void socksPropertiesAreUsed() throws IOException {
        ScriptedServer origin = serving(request -> Reply.ok(""));
        ScriptedSocksProxy socks = leaks.closing(ScriptedSocksProxy.withPassword("bob", "builder"));
        System.setProperty("java.net.socks.username", "bob");
        System.setProperty("java.net.socks.password", "builder");

        assertThat(get(client(b -> b.useSystemProperties().setProxy(socks.host())), origin.url("/")))
                .isEqualTo(200);
    }

    @Test
    void aProxyUrlsPasswordComesBeforeAWildcard() throws IOException {
        ScriptedServer origin = serving(admitting(AS_ALICE));
        ScriptedProxy proxy =
                leaks.closing(ScriptedProxy.builder().password("bob", "builder").start());
        var planner = new SystemDefaultRoutePlanner(
                null, ProxySelector.of(null), Map.of("http_proxy", "http://bob:builder@127.0.0.1:" + proxy.port()));
        credentials.setCredentials(AuthScope.ANY, ALICE);

        assertThat(get(client(builder -> builder.setRoutePlanner(planner)), origin.url("/")))
                .isEqualTo(200);
        assertThat(values(proxy.requests(), "Proxy-Authorization")).containsExactly(NONE, AS_BOB, AS_BOB);
    }

    @Test
    void theJvmsAuthenticatorIsAskedButNotForARedirectsOrigin() throws IOException {
        ScriptedServer origin = serving(admitting(AS_ALICE));
        ScriptedServer redirecting = serving(request -> Reply.redirect(302, origin.url("/")));
        var asked = new ArrayList<String>();
        Authenticator.setDefault(new Authenticator() {
            @Override
            protected PasswordAuthentication getPasswordAuthentication() {
                asked.add(getRequestorType() + " " + getRequestingPrompt() + " " + getRequestingURL());
                return new PasswordAuthentication("alice", "wonder".toCharArray());
            }
        });
        HttpClient client = client(builder ->
                builder.useSystemProperties().setRoutePlanner((target, request, c) -> new HttpRoute(target)));

        assertThat(get(client, origin.url("/"))).isEqualTo(200);
        assertThat(get(client, redirecting.url("/"))).isEqualTo(401);
        assertThat(asked).containsExactly("SERVER site " + origin.url("/"));
    }
}
