package dev.hawser.spring;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.auth.CredentialsProvider;
import dev.hawser.api.conn.ConnectionKeepAliveStrategy;
import dev.hawser.api.conn.HttpClientConnectionManager;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.exec.RedirectStrategy;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.protocol.LaxRedirectStrategy;
import dev.hawser.retry.HttpRequestRetryHandler;
import dev.hawser.retry.ServiceUnavailableRetryStrategy;
import dev.hawser.routing.HttpRoutePlanner;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.http.client.HttpClientSettings;
import org.springframework.boot.http.client.InetAddressFilter;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.core.env.Environment;

/** Makes clients and their managers from the properties and the user's beans. */
final class ClientSetup {
    private final HawserProperties properties;
    private final GivenProperties given;
    private final SharedSettings shared;
    private final PoolSetup pool;
    private final BeanFactory beans;

    ClientSetup(HawserProperties properties, Environment environment, BeanFactory beans) {
        this.properties = properties;
        this.beans = beans;
        given = new GivenProperties(environment);
        shared = new SharedSettings(
                properties,
                given,
                beans.getBeanProvider(HttpClientSettings.class).getIfAvailable(HttpClientSettings::defaults),
                beans.getBeanProvider(SslBundles.class).getIfAvailable(DefaultSslBundleRegistry::new),
                environment);
        pool = new PoolSetup(properties.pool(), beans.getBeanProvider(ConnectionManagerBuilderCustomizer.class));
    }

    SharedSettings shared() {
        return shared;
    }

    PoolingHttpClientConnectionManager newManager(
            @Nullable BundleSocketFactory tls, @Nullable InetAddressFilter filter) {
        return pool.newManager(tls, filter);
    }

    CloseableHttpClient newClient(HttpClientConnectionManager manager) {
        HttpClientBuilder builder = HttpClients.custom().setConnectionManager(manager);
        RequestConfig config =
                instead(RequestConfig.class, "hawser.timeouts", "hawser.redirects.enabled", "hawser.redirects.max");
        builder.setDefaultRequestConfig(config != null ? config : shared.requestConfig());

        ConnectionKeepAliveStrategy keepAlive = instead(ConnectionKeepAliveStrategy.class, "hawser.pool.keep-alive");
        Optional.ofNullable(keepAlive != null ? keepAlive : pool.keepAliveStrategy())
                .ifPresent(builder::setKeepAliveStrategy);

        RedirectStrategy redirects = instead(RedirectStrategy.class, "hawser.redirects.all-methods");
        if (redirects != null || properties.redirects().allMethods()) {
            builder.setRedirectStrategy(redirects != null ? redirects : LaxRedirectStrategy.INSTANCE);
        }
        if (!shared.keepsCookies()) {
            builder.setDefaultCookieStore(NoCookies.INSTANCE);
        }
        new ProxySetup(properties.proxy(), given)
                .applyTo(builder, bean(HttpRoutePlanner.class), bean(CredentialsProvider.class));
        new RetrySetup(properties, given)
                .applyTo(builder, bean(HttpRequestRetryHandler.class), bean(ServiceUnavailableRetryStrategy.class));
        new OverloadSetup(properties, given).applyTo(builder, bean(CircuitBreaker.class));
        beans.getBeanProvider(HttpEventListener.class).orderedStream().forEach(builder::addEventListener);
        beans.getBeanProvider(HttpClientBuilderCustomizer.class)
                .orderedStream()
                .forEach(customizer -> customizer.customize(builder));

        CloseableHttpClient client = builder.build();
        if (manager instanceof PoolingHttpClientConnectionManager pooling) {
            beans.getBeanProvider(PoolObserver.class).forEach(observer -> observer.onPool(pooling));
        }
        return client;
    }

    /** Refuses all that only a manager made here would honour. */
    void refuseBesideOwnManager() {
        String where = "beside your HttpClientConnectionManager bean";
        given.refuseAllBut(where, "hawser.pool", "hawser.pool.keep-alive");
        refuseManagerSettings(where);
    }

    /** Refuses all that only a client made here would honour. */
    void refuseBesideOwnClient() {
        String where = "beside your CloseableHttpClient bean";
        given.refuseAllBut(where, "hawser", "hawser.enabled", "hawser.metrics");
        refuseBean(HttpClientBuilderCustomizer.class, where);
        refuseManagerSettings(where);
    }

    private void refuseManagerSettings(String where) {
        given.refuse(where, "hawser.ssl");
        refuseBean(ConnectionManagerBuilderCustomizer.class, where);
        if (shared.bundle() != null) {
            throw new IllegalStateException("spring.http.clients.ssl.bundle would have no effect " + where);
        }
        if (shared.filter() != null) {
            throw new IllegalStateException("The InetAddressFilter would have no effect " + where);
        }
    }

    private void refuseBean(Class<?> type, String where) {
        if (beans.getBeanProvider(type).stream().findAny().isPresent()) {
            throw new IllegalStateException("A " + type.getSimpleName() + " would have no effect " + where);
        }
    }

    /** Returns the user's bean, if any, having refused the properties whose place it takes. */
    private <T> @Nullable T instead(Class<T> type, String... replaced) {
        T bean = bean(type);
        if (bean != null) {
            given.refuse("beside your " + type.getSimpleName() + " bean", replaced);
        }
        return bean;
    }

    private <T> @Nullable T bean(Class<T> type) {
        return beans.getBeanProvider(type).getIfAvailable();
    }
}
