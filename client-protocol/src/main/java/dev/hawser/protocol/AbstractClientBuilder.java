package dev.hawser.protocol;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.UserTokenHandler;
import dev.hawser.api.auth.AuthSchemeFactory;
import dev.hawser.api.auth.AuthenticationStrategy;
import dev.hawser.api.auth.CredentialsProvider;
import dev.hawser.api.conn.AddressFilter;
import dev.hawser.api.conn.ConnectionConfig;
import dev.hawser.api.conn.ConnectionKeepAliveStrategy;
import dev.hawser.api.conn.DnsResolver;
import dev.hawser.api.cookie.CookiePolicy;
import dev.hawser.api.cookie.CookieStore;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.exec.RedirectStrategy;
import dev.hawser.api.internal.Durations;
import dev.hawser.backoff.BackoffManager;
import dev.hawser.backoff.CircuitBreaker;
import dev.hawser.backoff.ConnectionBackoffStrategy;
import dev.hawser.protocol.coding.ContentDecoderFactory;
import dev.hawser.protocol.cookie.PublicSuffixMatcher;
import dev.hawser.protocol.internal.ClientSettings;
import dev.hawser.retry.DefaultHttpRequestRetryHandler;
import dev.hawser.retry.HttpRequestRetryHandler;
import dev.hawser.retry.RetryBudget;
import dev.hawser.retry.RetryDelay;
import dev.hawser.retry.ServiceUnavailableRetryStrategy;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.HttpRoutePlanner;
import dev.hawser.routing.SchemePortResolver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.HostnameVerifier;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.http.ConnectionReuseStrategy;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequestInterceptor;
import org.apache.hc.core5.http.HttpResponseInterceptor;
import org.apache.hc.core5.http.config.Lookup;
import org.apache.hc.core5.http.protocol.HttpProcessor;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.apache.hc.core5.util.Args;

/**
 * The settings that the classic and the async client have in common. Settings that contradict each other fail when
 * the client is built, with an {@link IllegalStateException} that names both. Not thread-safe.
 *
 * @param <B> the builder's own type
 */
public abstract class AbstractClientBuilder<B extends AbstractClientBuilder<B>> {

    private final ClientSettings settings;

    /** For Hawser's own builders; the settings are no part of the API. */
    protected AbstractClientBuilder(ClientSettings settings) {
        this.settings = settings;
    }

    @SuppressWarnings("unchecked") // a subclass names itself as B
    private B self() {
        return (B) this;
    }

    /** Configures the calls whose request and context have no configuration of their own. */
    public final B setDefaultRequestConfig(RequestConfig config) {
        settings.config = requireNonNull(config, "config");
        return self();
    }

    /** Honours the JVM's proxy settings and then the environment's, and the properties {@code http.agent}, {@code http.keepAlive}, {@code http.maxConnections}, {@code https.protocols} and {@code https.cipherSuites}. A setter wins over them. */
    public final B useSystemProperties() {
        settings.systemProperties = true;
        settings.pool.systemProperties = true;
        settings.auth.systemProperties = true;
        return self();
    }

    // Connections

    /** Limits the connections of each route; 50 by default. */
    public final B setMaxConnPerRoute(int max) {
        settings.pool.maxPerRoute = Args.positive(max, "The limit for each route");
        return self();
    }

    /** Limits the connections of all routes together; 200 by default, or the limit for one route if that is more. */
    public final B setMaxConnTotal(int max) {
        settings.pool.maxTotal = Args.positive(max, "The total limit");
        return self();
    }

    /** Limits how long a connection is reused, so that changes in DNS take effect; 10 min by default, less up to a tenth at random. */
    public final B setConnectionTimeToLive(Duration timeToLive) {
        settings.pool.timeToLive = Durations.positive(timeToLive, "The time to live");
        return self();
    }

    /** Closes connections that have been idle this long, in the background. The client's own pool does so after 60 s by default. */
    public final B evictIdleConnections(Duration maxIdleTime) {
        settings.pool.maxIdleTime = Durations.positive(maxIdleTime, "The idle time");
        return self();
    }

    /** Closes a supplied manager's expired connections in the background. The client's own pool does so anyway. */
    public final B evictExpiredConnections() {
        settings.pool.evictExpired = true;
        return self();
    }

    /** Says whether the supplied manager has other users, and so stays open when the client is closed. */
    public final B setConnectionManagerShared(boolean shared) {
        settings.pool.shared = shared;
        return self();
    }

    /** Sets the buffer size, the header charset and the limits on response heads. */
    public final B setDefaultConnectionConfig(ConnectionConfig config) {
        settings.pool.connectionConfig = requireNonNull(config, "config");
        return self();
    }

    /** Sets whom to trust and which client certificates to offer; the JVM's default context otherwise. */
    public final B setSSLContext(SSLContext context) {
        settings.pool.sslContext = requireNonNull(context, "context");
        return self();
    }

    /** Replaces the check that a certificate is for the host. */
    public final B setSSLHostnameVerifier(HostnameVerifier verifier) {
        settings.pool.hostnameVerifier = requireNonNull(verifier, "verifier");
        return self();
    }

    /** Sets how host names become addresses. */
    public final B setDnsResolver(DnsResolver resolver) {
        settings.pool.dnsResolver = requireNonNull(resolver, "resolver");
        return self();
    }

    /** Limits the addresses that may be dialled, as {@link AddressFilter#publicAddressesOnly()} does. */
    public final B setAddressFilter(AddressFilter filter) {
        settings.pool.addressFilter = requireNonNull(filter, "filter");
        return self();
    }

    /** Decides whether a connection is reused after a response. */
    public final B setConnectionReuseStrategy(ConnectionReuseStrategy strategy) {
        settings.reuse = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Decides how long a connection may idle after a response. */
    public final B setKeepAliveStrategy(ConnectionKeepAliveStrategy strategy) {
        settings.keepAlive = requireNonNull(strategy, "strategy");
        return self();
    }

    // Routes

    /** Sends calls through a proxy, whose scheme is {@code http}, {@code https} or {@code socks5}, and from there through any further ones. */
    public final B setProxy(HttpHost proxy, HttpHost... further) {
        var chain = new ArrayList<>(List.of(further));
        chain.add(0, requireNonNull(proxy, "proxy"));
        settings.proxies = chain;
        return self();
    }

    /** Decides the route of each request, and of each redirect. */
    public final B setRoutePlanner(HttpRoutePlanner planner) {
        settings.planner = requireNonNull(planner, "planner");
        return self();
    }

    /** Supplies the port of a URL that has none. */
    public final B setSchemePortResolver(SchemePortResolver resolver) {
        settings.ports = requireNonNull(resolver, "resolver");
        return self();
    }

    /** Decides which redirects are followed; {@link DefaultRedirectStrategy} by default. */
    public final B setRedirectStrategy(RedirectStrategy strategy) {
        settings.redirects = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Returns redirects to the caller. */
    public final B disableRedirectHandling() {
        settings.redirectsDisabled = true;
        return self();
    }

    // Headers and interceptors

    /** Sets the User-Agent of requests that have none. Empty text sends none. */
    public final B setUserAgent(String userAgent) {
        settings.userAgent = requireNonNull(userAgent, "userAgent");
        return self();
    }

    /** Adds headers to each request that has none of that name. Credentials among them do not follow a redirect to another origin. */
    public final B setDefaultHeaders(Collection<? extends Header> headers) {
        settings.defaultHeaders = List.copyOf(headers);
        return self();
    }

    /** Runs an interceptor on each request before all others, those added earlier included. */
    public final B addRequestInterceptorFirst(HttpRequestInterceptor interceptor) {
        settings.requestFirst.add(0, requireNonNull(interceptor, "interceptor"));
        return self();
    }

    /** Runs an interceptor on each request after all others. */
    public final B addRequestInterceptorLast(HttpRequestInterceptor interceptor) {
        settings.requestLast.add(requireNonNull(interceptor, "interceptor"));
        return self();
    }

    /** Runs an interceptor on each response before all others, those added earlier included. */
    public final B addResponseInterceptorFirst(HttpResponseInterceptor interceptor) {
        settings.responseFirst.add(0, requireNonNull(interceptor, "interceptor"));
        return self();
    }

    /** Runs an interceptor on each response after all others. */
    public final B addResponseInterceptorLast(HttpResponseInterceptor interceptor) {
        settings.responseLast.add(requireNonNull(interceptor, "interceptor"));
        return self();
    }

    /** The classic name of {@link #addRequestInterceptorFirst}, which unlike this overload takes a lambda without a cast. */
    @SuppressWarnings("overloads")
    public final B addInterceptorFirst(HttpRequestInterceptor interceptor) {
        return addRequestInterceptorFirst(interceptor);
    }

    /** The classic name of {@link #addRequestInterceptorLast}, which unlike this overload takes a lambda without a cast. */
    @SuppressWarnings("overloads")
    public final B addInterceptorLast(HttpRequestInterceptor interceptor) {
        return addRequestInterceptorLast(interceptor);
    }

    /** The classic name of {@link #addResponseInterceptorFirst}, which unlike this overload takes a lambda without a cast. */
    @SuppressWarnings("overloads")
    public final B addInterceptorFirst(HttpResponseInterceptor interceptor) {
        return addResponseInterceptorFirst(interceptor);
    }

    /** The classic name of {@link #addResponseInterceptorLast}, which unlike this overload takes a lambda without a cast. */
    @SuppressWarnings("overloads")
    public final B addInterceptorLast(HttpResponseInterceptor interceptor) {
        return addResponseInterceptorLast(interceptor);
    }

    /** Replaces all interceptors: those that add Host and the framing headers, cookies and content codings too. */
    public final B setHttpProcessor(HttpProcessor processor) {
        settings.processor = requireNonNull(processor, "processor");
        return self();
    }

    // Retries and overload

    /** Decides which I/O failures are retried; {@link DefaultHttpRequestRetryHandler} by default. */
    public final B setRetryHandler(HttpRequestRetryHandler handler) {
        settings.resilience.retryHandler = requireNonNull(handler, "handler");
        return self();
    }

    /** Sets the wait before an I/O retry; none by default. */
    public final B setRetryDelay(RetryDelay delay) {
        settings.resilience.retryDelay = requireNonNull(delay, "delay");
        return self();
    }

    /** Replaces the budget that keeps retries to a share of the requests on each route. */
    public final B setRetryBudget(RetryBudget budget) {
        settings.resilience.retryBudget = requireNonNull(budget, "budget");
        return self();
    }

    /** Lets every call use all its retries, however many others are failing. */
    public final B disableRetryBudget() {
        settings.resilience.budgetDisabled = true;
        return self();
    }

    /** Never sends a request again after an I/O failure. */
    public final B disableAutomaticRetries() {
        settings.resilience.retriesDisabled = true;
        return self();
    }

    /** Retries on statuses such as 429 and 503, which by default are returned. */
    public final B setServiceUnavailableRetryStrategy(ServiceUnavailableRetryStrategy strategy) {
        settings.resilience.statusRetry = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Has a manager adjust each route's connection limit to how its calls fare. */
    public final B setBackoffManager(BackoffManager manager) {
        settings.resilience.backoffManager = requireNonNull(manager, "manager");
        return self();
    }

    /** Does the same with a manager that is made for the client's pool, as in {@code AIMDBackoffManager::new}. */
    public final B setBackoffManagerFactory(Function<ConnPoolControl<HttpRoute>, BackoffManager> factory) {
        settings.resilience.backoffManagerFactory = requireNonNull(factory, "factory");
        return self();
    }

    /** Decides which failures and statuses make the backoff manager back off. */
    public final B setConnectionBackoffStrategy(ConnectionBackoffStrategy strategy) {
        settings.resilience.backoffStrategy = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Fails calls at once while their route is down. */
    public final B setCircuitBreaker(CircuitBreaker breaker) {
        settings.resilience.circuitBreaker = requireNonNull(breaker, "breaker");
        return self();
    }

    /** Turns on the recommended set: the adaptive limit, status retry, delayed I/O retry and a circuit breaker. A setter replaces its part. */
    public final B enableOverloadProtection() {
        settings.resilience.overloadProtection = true;
        return self();
    }

    // Authentication

    /** Supplies credentials for targets and proxies to calls whose context has none. */
    public final B setDefaultCredentialsProvider(CredentialsProvider provider) {
        settings.auth.credentialsProvider = requireNonNull(provider, "provider");
        return self();
    }

    /** Chooses among a target's challenges. */
    public final B setTargetAuthenticationStrategy(AuthenticationStrategy strategy) {
        settings.auth.targetStrategy = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Chooses among a proxy's challenges. */
    public final B setProxyAuthenticationStrategy(AuthenticationStrategy strategy) {
        settings.auth.proxyStrategy = requireNonNull(strategy, "strategy");
        return self();
    }

    /** Replaces the authentication schemes, which by default are Basic, Digest and Bearer. */
    public final B setDefaultAuthSchemeRegistry(Lookup<AuthSchemeFactory> schemes) {
        settings.auth.schemes = requireNonNull(schemes, "schemes");
        return self();
    }

    /** Sends credentials with the first request rather than after a challenge. */
    public final B enablePreemptiveAuth() {
        settings.auth.preemptive = true;
        return self();
    }

    /** Waits for a challenge in every call, instead of remembering which scheme a host took. */
    public final B disableAuthCaching() {
        settings.auth.authCachingDisabled = true;
        return self();
    }

    /** Decides which connections belong to one user. */
    public final B setUserTokenHandler(UserTokenHandler handler) {
        settings.auth.userTokenHandler = requireNonNull(handler, "handler");
        return self();
    }

    /** Ties no connection to a user unless the context names one. */
    public final B disableConnectionState() {
        settings.auth.connectionStateDisabled = true;
        return self();
    }

    // Cookies and content codings

    /** Keeps the cookies of calls whose context has no store. By default each client has its own. */
    public final B setDefaultCookieStore(CookieStore store) {
        settings.cookies.store = requireNonNull(store, "store");
        return self();
    }

    /** Decides which cookies are stored and sent. */
    public final B setCookiePolicy(CookiePolicy policy) {
        settings.cookies.policy = requireNonNull(policy, "policy");
        return self();
    }

    /** Replaces the bundled list of domains that no cookie may be set for. */
    public final B setPublicSuffixMatcher(PublicSuffixMatcher matcher) {
        settings.cookies.suffixMatcher = requireNonNull(matcher, "matcher");
        return self();
    }

    /** Neither stores nor sends cookies. */
    public final B disableCookieManagement() {
        settings.cookies.disabled = true;
        return self();
    }

    /** Replaces the content codings that are asked for and decoded, by name. */
    public final B setContentDecoderRegistry(Map<String, ContentDecoderFactory> decoders) {
        settings.codings.decoders = new LinkedHashMap<>(decoders);
        return self();
    }

    /** Limits the bytes that a compressed body may decode to, in place of the default guard against bombs. */
    public final B setMaxDecodedSize(long bytes) {
        settings.codings.maxDecodedSize = Args.notNegative(bytes, "The decoded size limit");
        return self();
    }

    /** Neither asks for compressed responses nor decodes them. */
    public final B disableContentCompression() {
        settings.codings.disabled = true;
        return self();
    }

    // Visibility and tests

    /** Adds a listener to the events of every call. */
    public final B addEventListener(HttpEventListener listener) {
        settings.listeners.add(requireNonNull(listener, "listener"));
        return self();
    }

    /** Shows credentials, cookies, queries and bodies in the debug logs, which otherwise redact them. */
    public final B logSecrets() {
        settings.revealSecrets = true;
        return self();
    }

    /** Replaces the clock of timeouts, expiry, waits and timings, for tests. */
    public final B setClock(MonotonicClock clock) {
        settings.clock = requireNonNull(clock, "clock");
        return self();
    }
}
