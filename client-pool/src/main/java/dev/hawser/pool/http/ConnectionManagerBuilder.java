package dev.hawser.pool.http;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.conn.AddressFilter;
import dev.hawser.api.conn.DnsResolver;
import dev.hawser.api.internal.Durations;
import dev.hawser.pool.connect.ConnectionSocketFactory;
import dev.hawser.pool.connect.PlainConnectionSocketFactory;
import dev.hawser.pool.connect.SSLConnectionSocketFactory;
import dev.hawser.routing.DefaultSchemePortResolver;
import dev.hawser.routing.SchemePortResolver;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.hc.core5.http.config.Lookup;
import org.apache.hc.core5.pool.PoolReusePolicy;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link PoolingHttpClientConnectionManager} that are fixed once it is made. Not thread-safe. */
public final class ConnectionManagerBuilder {

    private @Nullable Lookup<ConnectionSocketFactory> factories;
    private final Map<String, ConnectionSocketFactory> ownFactories = new HashMap<>();
    private SchemePortResolver ports = DefaultSchemePortResolver.INSTANCE;
    private DnsResolver resolver = DnsResolver.SYSTEM;
    private @Nullable AddressFilter filter;

    PoolReusePolicy reusePolicy = PoolReusePolicy.LIFO;
    MonotonicClock clock = MonotonicClock.SYSTEM;

    @Nullable
    Duration timeToLive;

    @Nullable
    Duration maxIdleTime;

    ConnectionManagerBuilder() {}

    /** Replaces the socket factories of all schemes, which by default are those of {@code http} and {@code https}. */
    public ConnectionManagerBuilder setSocketFactoryRegistry(Lookup<ConnectionSocketFactory> registry) {
        factories = requireNonNull(registry, "registry");
        return this;
    }

    /** Sets the socket factory of one scheme, ahead of the registry. */
    public ConnectionManagerBuilder setSocketFactory(String scheme, ConnectionSocketFactory factory) {
        ownFactories.put(scheme.toLowerCase(Locale.ROOT), requireNonNull(factory, "factory"));
        return this;
    }

    /** Sets where the port of a route that has none comes from. */
    public ConnectionManagerBuilder setSchemePortResolver(SchemePortResolver resolver) {
        ports = requireNonNull(resolver, "resolver");
        return this;
    }

    /** Sets how host names become addresses. */
    public ConnectionManagerBuilder setDnsResolver(DnsResolver resolver) {
        this.resolver = requireNonNull(resolver, "resolver");
        return this;
    }

    /** Limits the addresses that may be dialled. */
    public ConnectionManagerBuilder setAddressFilter(AddressFilter filter) {
        this.filter = requireNonNull(filter, "filter");
        return this;
    }

    /** Chooses which idle connection is reused: the newest, which is the default, or the oldest. */
    public ConnectionManagerBuilder setReusePolicy(PoolReusePolicy policy) {
        reusePolicy = requireNonNull(policy, "policy");
        return this;
    }

    /** Limits how long a connection is reused. Each gets up to a tenth less, so that they do not all end together. */
    public ConnectionManagerBuilder setConnectionTimeToLive(Duration timeToLive) {
        this.timeToLive = Durations.positive(timeToLive, "The time to live");
        return this;
    }

    /** Limits how long a connection may idle. Those past it, or otherwise expired, are closed in the background. */
    public ConnectionManagerBuilder setMaxIdleTime(Duration maxIdleTime) {
        this.maxIdleTime = Durations.positive(maxIdleTime, "The idle time");
        return this;
    }

    /** Replaces the clock of expiry and of the connect and socket timeouts, for tests. */
    public ConnectionManagerBuilder setClock(MonotonicClock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /** Returns a manager with 2 connections a route and 20 in total, which its own setters change. */
    public PoolingHttpClientConnectionManager build() {
        return new PoolingHttpClientConnectionManager(this);
    }

    Connector connector() {
        var byScheme = new HashMap<>(ownFactories);
        Lookup<ConnectionSocketFactory> registry = factories;
        if (registry == null) {
            byScheme.putIfAbsent("http", PlainConnectionSocketFactory.INSTANCE);
            byScheme.putIfAbsent("https", new SSLConnectionSocketFactory());
        }
        return new Connector(
                scheme -> byScheme.containsKey(scheme) || registry == null
                        ? byScheme.get(scheme)
                        : registry.lookup(scheme),
                ports,
                resolver,
                filter,
                clock);
    }
}
