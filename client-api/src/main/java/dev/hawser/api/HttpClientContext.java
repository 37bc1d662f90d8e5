package dev.hawser.api;

import dev.hawser.api.internal.CallScope;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.RouteOverrides;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.jspecify.annotations.Nullable;

/**
 * What a call is given and what it leaves behind. Interceptors and strategies share it. Not thread-safe: a context
 * serves one call at a time, and may be reused for the next.
 */
public class HttpClientContext extends HttpCoreContext implements RouteOverrides {

    private final @Nullable HttpContext attributes;

    private @Nullable RequestConfig requestConfig;
    private @Nullable Object userToken;

    private @Nullable Call call;
    private @Nullable HttpRoute route;
    private @Nullable HttpHost target;
    private boolean requestSent;
    private List<URI> redirectLocations = List.of();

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

    /** Returns {@code context} if it is of this class, a context that shares its attributes if not, and a new one for null. */
    @SuppressWarnings("deprecation") // it hides a deprecated method of the superclass
    public static HttpClientContext adapt(@Nullable HttpContext context) {
        if (context instanceof HttpClientContext same) {
            return same;
        }
        return context == null ? create() : new HttpClientContext(context);
    }

    /** Forgets what the previous call left behind. A client calls this as it starts a call. */
    public void begin(Call call) {
        this.call = call;
        route = null;
        target = null;
        requestSent = false;
        redirectLocations = List.of();
        setRequest(null);
        setResponse(null);
        setSSLSession(null);
        setEndpointDetails(null);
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
        if (call == null) {
            throw new IllegalStateException("This context has not been used for a call");
        }
        return call.getTimings();
    }

    /** Returns the configuration of the call in flight; otherwise the one set here, the latest call's, or the defaults. */
    public RequestConfig getRequestConfig() {
        if (call != null && (requestConfig == null || !CallScope.of(this).hasEnded())) {
            return call.getConfig();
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
