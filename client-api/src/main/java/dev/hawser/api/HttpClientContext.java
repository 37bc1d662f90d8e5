package dev.hawser.api;

import dev.hawser.api.auth.AuthCache;
import dev.hawser.api.auth.AuthState;
import dev.hawser.api.auth.BasicAuthCache;
import dev.hawser.api.auth.CredentialsProvider;
import dev.hawser.api.cookie.CookieStore;
import dev.hawser.api.internal.CallDefaults;
import dev.hawser.api.internal.CallScope;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.RouteOverrides;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.jspecify.annotations.Nullable;

/**
 * What a call is given and what it leaves behind. Interceptors and strategies share it. Not thread-safe: a context
 * serves one call at a time, and may be reused for the next. A call that is given a busy context, as one made by an
 * interceptor may be, uses its attributes and settings but leaves no results on it.
 */
public class HttpClientContext extends HttpCoreContext implements RouteOverrides {

    private static final String ADAPTER = HttpClientContext.class.getName();
    private static final AtomicReferenceFieldUpdater<HttpClientContext, Call> CALL =
            AtomicReferenceFieldUpdater.newUpdater(HttpClientContext.class, Call.class, "call");

    private final @Nullable HttpContext attributes;

    private @Nullable RequestConfig requestConfig;
    private @Nullable Object userToken;
    private @Nullable CookieStore cookieStore;
    private @Nullable CredentialsProvider credentialsProvider;
    private @Nullable AuthCache authCache;

    /** Stands in for the client's cache while this context has credentials of its own. */
    private @Nullable AuthCache privateAuthCache;

    private volatile @Nullable Call call;
    private @Nullable HttpRoute route;
    private @Nullable HttpHost target;
    private boolean requestSent;
    private List<URI> redirectLocations = List.of();
    private @Nullable AuthState targetAuthState;
    private @Nullable AuthState proxyAuthState;

    /** Creates an empty context. */
    public HttpClientContext() {
        this.attributes = null;
    }

    private HttpClientContext(HttpContext attributes) {
        this.attributes = attributes;
    }

    /** Creates an empty context. */
    public static HttpClientContext create() {
        return new HttpClientContext();
    }

    /** Returns {@code context} if it is of this class, and a new one for null. Any other context gets one adapter, which shares its attributes. */
    @SuppressWarnings({"deprecation", "ReferenceEquality"
    }) // it hides a deprecated method; equal contexts are still two
    public static HttpClientContext adapt(@Nullable HttpContext context) {
        if (context instanceof HttpClientContext same) {
            return same;
        }
        if (context == null) {
            return create();
        }
        // A context also shows its parent's attributes, and so its parent's adapter.
        if (context.getAttribute(ADAPTER) instanceof HttpClientContext adapter && adapter.attributes == context) {
            return adapter;
        }
        var adapter = new HttpClientContext(context);
        context.setAttribute(ADAPTER, adapter);
        return adapter;
    }

    /**
     * Returns the context that a new call runs in; a client asks as it starts one. That is this context, cleared of what
     * the previous call left behind, unless that call still awaits its response. Then it is a child with the same
     * attributes and settings, since a retry that judged one call by the other's state could send a POST twice.
     */
    public HttpClientContext begin(Call next) {
        Call previous = call;
        if ((previous instanceof CallScope scope && scope.isUndecided()) || !CALL.compareAndSet(this, previous, next)) {
            var child = new HttpClientContext(this);
            child.requestConfig = requestConfig;
            child.userToken = userToken;
            child.cookieStore = cookieStore;
            child.credentialsProvider = credentialsProvider;
            child.authCache = authCache;
            return child.begin(next);
        }
        route = null;
        target = null;
        requestSent = false;
        redirectLocations = List.of();
        targetAuthState = null;
        proxyAuthState = null;
        setRequest(null);
        setResponse(null);
        setSSLSession(null);
        setEndpointDetails(null);
        return this;
    }

    /** Returns the current or latest call, or null before the first. */
    public @Nullable Call getCall() {
        return call;
    }

    /**
     * Returns the phase timings of the current or latest call.
     *
     * @throws IllegalStateException before the first call
     */
    public CallTimings getTimings() {
        Call latest = call;
        if (latest == null) {
            throw new IllegalStateException("This context has not been used for a call");
        }
        return latest.getTimings();
    }

    /** Returns the configuration of the call in flight; otherwise the one set here, the latest call's, or the defaults. */
    public RequestConfig getRequestConfig() {
        Call latest = call;
        if (latest != null && (requestConfig == null || !CallScope.of(this).hasEnded())) {
            return latest.getConfig();
        }
        return requestConfig != null ? requestConfig : RequestConfig.DEFAULT;
    }

    /** Configures later calls whose request has no configuration of its own. Null leaves it to the client. */
    public void setRequestConfig(@Nullable RequestConfig config) {
        requestConfig = config;
    }

    /** Returns what a call would run under: the request's configuration, else this context's, else {@code fallback}. */
    public RequestConfig resolveConfig(HttpRequest request, RequestConfig fallback) {
        RequestConfig own = request instanceof Configurable configurable ? configurable.getConfig() : null;
        if (own != null) {
            return own;
        }
        return requestConfig != null ? requestConfig : fallback;
    }

    /** Returns the route of the latest attempt. */
    public @Nullable HttpRoute getHttpRoute() {
        return route;
    }

    /** Records the route of an attempt. */
    public void setHttpRoute(HttpRoute route) {
        this.route = route;
    }

    /** Returns the host that the latest attempt was for, which after a redirect is the new one. */
    public @Nullable HttpHost getTargetHost() {
        return target;
    }

    /** Records the host that an attempt is for. */
    public void setTargetHost(HttpHost target) {
        this.target = target;
    }

    /** Returns whether the server may have received all of the latest attempt's request, or began to answer it. */
    public boolean isRequestSent() {
        return requestSent;
    }

    /** Records whether the server may have received the request. */
    public void setRequestSent(boolean sent) {
        requestSent = sent;
    }

    /** Returns the URLs that the latest call was redirected to, in order. */
    public List<URI> getRedirectLocations() {
        return redirectLocations;
    }

    /** Records the URLs that the call was redirected to. */
    public void setRedirectLocations(List<URI> locations) {
        redirectLocations = List.copyOf(locations);
    }

    /** Returns the identity whose connections this context's calls use, if any. */
    public @Nullable Object getUserToken() {
        return userToken;
    }

    /** Lets calls use the connections of this identity, and keeps theirs from everyone else. */
    public void setUserToken(@Nullable Object token) {
        userToken = token;
    }

    /** Returns the store set here, or else that of the latest call's client. */
    public @Nullable CookieStore getCookieStore() {
        return cookieStore != null ? cookieStore : lent().cookieStore();
    }

    /** Gives this context's calls their own cookies. Null leaves it to the client. */
    public void setCookieStore(@Nullable CookieStore store) {
        cookieStore = store;
    }

    /** Returns the provider set here, or else that of the latest call's client. */
    public @Nullable CredentialsProvider getCredentialsProvider() {
        return credentialsProvider != null ? credentialsProvider : lent().credentialsProvider();
    }

    /**
     * Gives this context's calls their own credentials, in place of the client's. Null leaves it to the client. The user
     * token stays, so change that too when the context passes to another identity.
     */
    public void setCredentialsProvider(@Nullable CredentialsProvider provider) {
        if (!Objects.equals(provider, credentialsProvider)) {
            privateAuthCache = null;
        }
        credentialsProvider = provider;
    }

    /**
     * Returns the cache set here, or else that of the latest call's client. A context with credentials of its own does
     * not share the client's cache, and has a private one instead.
     */
    public @Nullable AuthCache getAuthCache() {
        if (authCache != null) {
            return authCache;
        }
        AuthCache shared = lent().authCache();
        if (shared == null || credentialsProvider == null) {
            return shared;
        }
        if (privateAuthCache == null) {
            privateAuthCache = new BasicAuthCache();
        }
        return privateAuthCache;
    }

    /** Gives this context's calls their own auth cache. Null leaves it to the client. */
    public void setAuthCache(@Nullable AuthCache cache) {
        authCache = cache;
    }

    /** Returns how the latest call fared with its latest origin, or null if it had no credentials to offer. */
    public @Nullable AuthState getTargetAuthState() {
        return targetAuthState;
    }

    /** Records the state of authentication with the origin. */
    public void setTargetAuthState(@Nullable AuthState state) {
        targetAuthState = state;
    }

    /** Returns how the latest call fared with the last proxy it spoke to, or null if it had no credentials to offer. */
    public @Nullable AuthState getProxyAuthState() {
        return proxyAuthState;
    }

    /** Records the state of authentication with a proxy. */
    public void setProxyAuthState(@Nullable AuthState state) {
        proxyAuthState = state;
    }

    private CallDefaults lent() {
        return call instanceof CallScope scope ? scope.defaults() : CallDefaults.NONE;
    }

    @Override
    public @Nullable HttpHost getProxyOverride() {
        return getRequestConfig().getProxy();
    }

    @Override
    public @Nullable InetAddress getLocalAddressOverride() {
        return getRequestConfig().getLocalAddress();
    }

    @Override
    public @Nullable Object getAttribute(String id) {
        return attributes != null ? attributes.getAttribute(id) : super.getAttribute(id);
    }

    @Override
    public @Nullable Object setAttribute(String id, @Nullable Object value) {
        return attributes != null ? attributes.setAttribute(id, value) : super.setAttribute(id, value);
    }

    @Override
    public @Nullable Object removeAttribute(String id) {
        return attributes != null ? attributes.removeAttribute(id) : super.removeAttribute(id);
    }

    /** Names the call and its route. Attributes and headers are left out, since they may hold secrets. */
    @Override
    public String toString() {
        return "HttpClientContext[call=" + call + ", route=" + route + "]";
    }
}
