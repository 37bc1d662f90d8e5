package dev.hawser.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hawser.routing.RouteInfo.LayerType;
import dev.hawser.routing.RouteInfo.TunnelType;
import java.net.InetAddress;
import java.util.List;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpRouteTest {
    private static final HttpHost TARGET = new HttpHost("https", "a.test", 443);
    private static final HttpHost PROXY = new HttpHost("p.test", 3128);

    @ParameterizedTest
    @CsvSource({
        "http, A.test, a.test, 80",
        "https, [::1], ::1, 443",
        "http, xn--bcher-kva.test, BÜCHER.test, 80",
        "http, a.xn--bcher-kva.test, a.bücher.test, 80"
    })
    void spellingsOfATargetShareARoute(String scheme, String one, String other, int port) {
        HttpRoute route = new HttpRoute(new HttpHost(scheme, other, port));
        assertThat(new HttpRoute(new HttpHost(scheme, one))).isEqualTo(route).hasSameHashCodeAs(route);
    }

    @Test
    void everyPartTellsRoutesApart() {
        HttpHost other = new HttpHost("q.test", 3128);
        List<HttpRoute> routes = List.of(
                new HttpRoute(TARGET),
                new HttpRoute(new HttpHost("https", "a.test", 444)),
                new HttpRoute(TARGET, null, false),
                new HttpRoute(TARGET, InetAddress.getLoopbackAddress(), true),
                new HttpRoute(TARGET, PROXY),
                new HttpRoute(TARGET, other),
                new HttpRoute(TARGET, null, PROXY, true, TunnelType.TUNNELLED, null),
                new HttpRoute(TARGET, null, PROXY, true, null, LayerType.LAYERED),
                new HttpRoute(TARGET, null, new HttpHost[] {PROXY, other}, true, null, null),
                new HttpRoute(TARGET, null, new HttpHost[] {other, PROXY}, true, null, null));
        routes.forEach(route -> assertThat(routes).containsOnlyOnce(route));
    }

    @Test
    void secureThroughAProxyIsTunnelledAndLayered() {
        assertThat(new HttpRoute(TARGET, PROXY)).hasToString("{tls}->http://p.test:3128->https://a.test:443");
        assertThat(new HttpRoute(TARGET, null, PROXY, false)).hasToString("{}->http://p.test:3128->https://a.test:443");
    }

    @ParameterizedTest
    @ValueSource(strings = {"socks", "socks5", "SOCKS5H"})
    void socksIsAlwaysTunnelled(String scheme) {
        assertThat(new HttpRoute(new HttpHost("a.test"), new HttpHost(scheme, "s.test")))
                .hasToString("{t}->socks5://s.test:1080->http://a.test:80");
    }

    @Test
    void keepsItsOwnCopyOfTheProxies() {
        HttpHost[] proxies = {PROXY};
        HttpRoute route = new HttpRoute(TARGET, null, proxies, false, null, null);
        proxies[0] = TARGET;
        assertThat(route.getHopTarget(0)).isSameAs(PROXY);
        assertThat(route.getHopTarget(1)).isSameAs(TARGET);
    }

    @Test
    void refusesWhatCannotBe() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new HttpRoute(TARGET, null, new HttpHost[0], true, TunnelType.TUNNELLED, null))
                .withMessageContaining("needs a proxy");
        assertThatIllegalArgumentException().isThrownBy(() -> new HttpRoute(TARGET).getHopTarget(1));
        assertThatIllegalArgumentException().isThrownBy(() -> new HttpRoute(TARGET).getHopTarget(-1));
    }
}
