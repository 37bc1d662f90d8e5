package dev.hawser.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.routing.RouteInfo.TunnelType;
import java.net.InetAddress;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteEstablishmentTest {
    private static final HttpHost TARGET = new HttpHost("a.test");
    private static final HttpHost PROXY = new HttpHost("p.test", 1);
    private static final HttpHost OTHER = new HttpHost("q.test", 2);

    @ParameterizedTest
    @CsvSource({
        "http, '', 1",
        "https, '', 1",
        "http, http, 2",
        "http, https, 2",
        "https, http, 235",
        "http, socks5, 23",
        "https, socks5, 235",
        "http, http http, 24",
        "http, socks5 http, 24",
        "http, http socks5, 243",
        "https, http https http, 24435"
    })
    void followingTheDirectorEstablishesThePlan(String scheme, String proxySchemes, String expectedSteps)
            throws HttpException {
        HttpRoutePlanner planner = proxySchemes.isEmpty()
                ? new DefaultRoutePlanner()
                : new DefaultProxyRoutePlanner(Stream.of(proxySchemes.split(" "))
                        .map(proxy -> new HttpHost(proxy, "p.test"))
                        .toList());
        HttpRoute plan = planner.determineRoute(
                new HttpHost(scheme, "a.test"), new BasicHttpRequest("GET", "/"), HttpCoreContext.create());
        RouteTracker tracker = new RouteTracker(plan);

        for (String expected : expectedSteps.split("")) {
            int step = BasicRouteDirector.INSTANCE.nextStep(plan, tracker.toRoute());
            assertThat(step)
                    .isEqualTo(Integer.parseInt(expected))
                    .isEqualTo(BasicRouteDirector.INSTANCE.nextStep(plan, tracker));
            switch (step) {
                case HttpRouteDirector.CONNECT_TARGET -> tracker.connectTarget(plan.isSecure());
                case HttpRouteDirector.CONNECT_PROXY -> tracker.connectProxy(plan.getProxyHost(), false);
                case HttpRouteDirector.TUNNEL_PROXY ->
                    tracker.tunnelProxy(plan.getHopTarget(tracker.getHopCount() - 1), false);
                case HttpRouteDirector.TUNNEL_TARGET -> tracker.tunnelTarget(false);
                default -> tracker.layerProtocol(true);
            }
        }

        assertThat(BasicRouteDirector.INSTANCE.nextStep(plan, tracker)).isEqualTo(HttpRouteDirector.COMPLETE);
        assertThat(tracker.toRoute()).isEqualTo(plan);
        tracker.reset();
        assertThat(tracker).usingRecursiveComparison().isEqualTo(new RouteTracker(plan));
    }

    @Test
    void aWrongTurnIsUnreachable() {
        HttpRoute direct = new HttpRoute(TARGET);
        HttpRoute proxied = new HttpRoute(TARGET, PROXY);
        HttpRoute tunnelled = new HttpRoute(TARGET, null, PROXY, false, TunnelType.TUNNELLED, null);
        HttpRoute chained = new HttpRoute(TARGET, null, new HttpHost[] {PROXY, OTHER}, false, null, null);
        assertUnreachable(direct, new HttpRoute(OTHER));
        assertUnreachable(direct, proxied);
        assertUnreachable(proxied, direct);
        assertUnreachable(proxied, new HttpRoute(TARGET, OTHER));
        assertUnreachable(proxied, tunnelled);
        assertUnreachable(proxied, chained);
        assertUnreachable(chained, tunnelled);
        assertUnreachable(new HttpRoute(TARGET, null, true), direct);
        assertUnreachable(new HttpRoute(TARGET, InetAddress.getLoopbackAddress(), false), direct);
    }

    @Test
    void theTrackerRefusesStepsOutOfOrder() {
        RouteTracker tracker = new RouteTracker(TARGET, null);
        assertThat(tracker.toRoute()).isNull();
        assertThatIllegalStateException().isThrownBy(() -> tracker.layerProtocol(true));
        tracker.connectTarget(false);
        assertThatIllegalStateException().isThrownBy(() -> tracker.connectTarget(false));
        assertThatIllegalStateException().isThrownBy(() -> tracker.connectProxy(PROXY, false));
        assertThatIllegalStateException().isThrownBy(() -> tracker.tunnelTarget(false));
        assertThatIllegalStateException().isThrownBy(() -> tracker.tunnelProxy(PROXY, false));
    }

    private static void assertUnreachable(HttpRoute plan, HttpRoute fact) {
        assertThat(BasicRouteDirector.INSTANCE.nextStep(plan, fact))
                .as("%s from %s", plan, fact)
                .isEqualTo(HttpRouteDirector.UNREACHABLE);
    }
}
