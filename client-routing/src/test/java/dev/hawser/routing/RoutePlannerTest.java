package dev.hawser.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.ProtocolException;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.junit.jupiter.api.Test;

class RoutePlannerTest {
    private static final HttpHost TARGET = new HttpHost("https", "a.test");
    private static final HttpHost PROXY = new HttpHost("p.test", 3128);
    private static final HttpRequest REQUEST = new BasicHttpRequest("GET", "/");

    private static final class Overrides extends HttpCoreContext implements RouteOverrides {
        HttpHost proxy;
        InetAddress local;

        @Override
        public HttpHost getProxyOverride() {
            return proxy;
        }

        @Override
        public InetAddress getLocalAddressOverride() {
            return local;
        }
    }

    private final Overrides context = new Overrides();

    private HttpRoute plan(HttpRoutePlanner planner, HttpHost target) throws HttpException {
        return planner.determineRoute(target, REQUEST, context);
    }

    @Test
    void aCallsOwnChoicesWin() throws HttpException {
        HttpRoutePlanner planner = new DefaultProxyRoutePlanner(List.of(PROXY, new HttpHost("q.test")));
        assertThat(plan(planner, TARGET).getHopCount()).isEqualTo(3);
        context.proxy = PROXY;
        assertThat(plan(planner, TARGET)).isEqualTo(new HttpRoute(TARGET, PROXY));
        context.local = InetAddress.getLoopbackAddress();
        assertThat(plan(planner, TARGET)).isEqualTo(new HttpRoute(TARGET, context.local, PROXY, true));
    }

    @Test
    void aSubclassAndTheResolverAreAskedEachTime() throws HttpException {
        AtomicInteger port = new AtomicInteger(8443);
        AtomicBoolean exempt = new AtomicBoolean();
        HttpRoutePlanner planner = new DefaultProxyRoutePlanner(PROXY, host -> port.get()) {
            @Override
            protected HttpHost determineProxy(HttpHost target, HttpRequest request, HttpContext context)
                    throws HttpException {
                return exempt.get() ? null : super.determineProxy(target, request, context);
            }
        };
        assertThat(plan(planner, TARGET)).hasToString("{tls}->http://p.test:3128->https://a.test:8443");
        exempt.set(true);
        assertThat(plan(planner, TARGET)).hasToString("{s}->https://a.test:8443");
        port.set(9443);
        assertThat(plan(planner, TARGET)).hasToString("{s}->https://a.test:9443");
    }

    @Test
    void targetsThatShareACacheSlotKeepTheirOwnRoutes() throws HttpException {
        HttpRoutePlanner planner = new DefaultRoutePlanner();
        for (int i = 0; i < 2000; i++) {
            HttpHost target = new HttpHost("host" + i % 1000, 80);
            assertThat(plan(planner, target).getTargetHost()).isEqualTo(target);
        }
    }

    @Test
    void aRepeatedTargetAllocatesNothing() throws HttpException {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        HttpRoutePlanner planner = new DefaultRoutePlanner();
        HttpRoute first = plan(planner, new HttpHost("https", "a.test"));
        int calls = 10_000;
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < calls; i++) {
            plan(planner, TARGET);
        }
        assertThat((threads.getCurrentThreadAllocatedBytes() - before) / calls).isZero();
        assertThat(plan(planner, TARGET)).isSameAs(first);
    }

    @Test
    void badTargetsAreProtocolErrors() {
        HttpRoutePlanner planner = new DefaultRoutePlanner();
        assertThatThrownBy(() -> plan(planner, null)).isInstanceOf(ProtocolException.class);
        assertThatThrownBy(() -> plan(planner, new HttpHost("a/b")))
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining("'/'");
        assertThatThrownBy(() -> plan(planner, new HttpHost("ftp", "a.test")))
                .isInstanceOf(UnsupportedSchemeException.class)
                .hasMessageContaining("ftp");
    }
}
