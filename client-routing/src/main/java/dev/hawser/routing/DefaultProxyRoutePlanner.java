package dev.hawser.routing;

import java.util.List;
import java.util.Objects;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/**
 * Plans every route through a fixed proxy, or a fixed chain of them. A call's own proxy replaces the whole chain. A
 * subclass can exempt a request by returning null from {@link #determineProxy}. Thread-safe.
 */
public class DefaultProxyRoutePlanner extends DefaultRoutePlanner {
    private final List<HttpHost> chain;

    /** Creates a planner for one proxy. */
    public DefaultProxyRoutePlanner(HttpHost proxy) {
        this(proxy, null);
    }

    /** Creates a planner for one proxy that asks the resolver, or the default one if null, for missing ports. */
    public DefaultProxyRoutePlanner(HttpHost proxy, @Nullable SchemePortResolver portResolver) {
        this(List.of(Objects.requireNonNull(proxy, "proxy")), portResolver);
    }

    /** Creates a planner for one or more proxies, the nearest first. */
    public DefaultProxyRoutePlanner(List<HttpHost> chain) {
        this(chain, null);
    }

    /** Creates a planner for a chain that asks the resolver, or the default one if null, for missing ports. */
    public DefaultProxyRoutePlanner(List<HttpHost> chain, @Nullable SchemePortResolver portResolver) {
        super(portResolver);
        if (chain.isEmpty()) {
            throw new IllegalArgumentException("A proxy chain needs at least one proxy");
        }
        // Copies, so that the chain's head is never the instance that a call names as its own proxy.
        this.chain = chain.stream()
                .map(proxy ->
                        new HttpHost(proxy.getSchemeName(), proxy.getAddress(), proxy.getHostName(), proxy.getPort()))
                .toList();
    }

    /** Returns the first proxy, which stands for the whole chain. */
    @Override
    protected @Nullable HttpHost determineProxy(HttpHost target, HttpRequest request, HttpContext context)
            throws HttpException {
        return chain.get(0);
    }

    @Override
    List<HttpHost> chainFrom(HttpHost proxy) {
        return isSameInstance(proxy, chain.get(0)) ? chain : List.of(proxy);
    }
}
