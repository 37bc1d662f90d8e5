package dev.hawser.protocol.internal.auth;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthScheme;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.AuthState;
import dev.hawser.api.auth.Credentials;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHost;
import org.jspecify.annotations.Nullable;

/** What one call knows about one origin or proxy. {@link Negotiator} moves it on. */
final class Handshake implements AuthState {

    final Role role;
    final HttpHost host;

    /** For a target, the origin that the caller addressed; null if that is unknown. */
    private final @Nullable HttpHost addressed;

    /**
     * For a proxy, all proxies that the call has met. Each keeps its own handshake, because a later proxy's challenge
     * may close the connection and send the call back to the first.
     */
    private final List<Handshake> proxies;

    Status status = Status.UNCHALLENGED;

    /** What the next or latest request is answered with. */
    @Nullable
    AuthScheme scheme;

    @Nullable
    Credentials credentials;

    /** The challenges answered, and the credentials refused, since the last response that was no challenge. */
    int rounds;

    List<Credentials> refused = List.of();

    /** The credentials in the URL. */
    @Nullable
    Credentials userInfo;

    /** The caller's own Proxy-Authorization, taken off the request and kept for this proxy's CONNECT. */
    @Nullable
    Header callersHeader;

    private Handshake(Role role, HttpHost host, @Nullable HttpHost addressed, List<Handshake> proxies) {
        this.role = role;
        this.host = host;
        this.addressed = addressed;
        this.proxies = proxies;
    }

    /** Returns the context's handshake with an origin, which starts afresh when the origin has changed. */
    static Handshake withTarget(HttpHost origin, HttpClientContext context) {
        HttpHost addressed = context.getRedirectLocations().isEmpty() ? origin : null;
        if (context.getTargetAuthState() instanceof Handshake current) {
            if (sameOrigin(current.host, origin)) {
                return current;
            }
            addressed = current.addressed;
        }
        var fresh = new Handshake(Role.TARGET, origin, addressed, List.of());
        context.setTargetAuthState(fresh);
        return fresh;
    }

    /** Returns the context's handshake with a proxy, and makes it the one that the context shows. */
    static Handshake withProxy(HttpHost proxy, HttpClientContext context) {
        List<Handshake> proxies =
                context.getProxyAuthState() instanceof Handshake current ? current.proxies : new ArrayList<>(2);
        for (Handshake known : proxies) {
            if (sameOrigin(known.host, proxy)) {
                context.setProxyAuthState(known);
                return known;
            }
        }
        var fresh = new Handshake(Role.PROXY, proxy, null, proxies);
        proxies.add(fresh);
        context.setProxyAuthState(fresh);
        return fresh;
    }

    static boolean sameOrigin(HttpHost one, HttpHost other) {
        return one.equals(other) || new AuthScope(one).equals(new AuthScope(other));
    }

    /** Returns whether this is an origin that a server chose, by a redirect, rather than the caller. */
    boolean isForeign() {
        return role == Role.TARGET && (addressed == null || !sameOrigin(addressed, host));
    }

    /** Returns the HTTPS origin that the caller addressed, if a redirect led from there to the same host without TLS. */
    @Nullable
    HttpHost downgradedFrom() {
        return addressed != null
                        && addressed.getSchemeName().equals("https")
                        && !host.getSchemeName().equals("https")
                        && addressed.getHostName().equals(host.getHostName())
                ? addressed
                : null;
    }

    void choose(AuthScheme scheme, Credentials credentials) {
        this.scheme = scheme;
        this.credentials = credentials;
    }

    void refuse(Credentials wrong) {
        refused = Stream.concat(refused.stream(), Stream.of(wrong)).toList();
    }

    /** Ends a series of challenges, so that a redirect or a retry has its own attempts. */
    void settle(Status outcome) {
        status = outcome;
        rounds = 0;
        refused = List.of();
    }

    @Override
    public HttpHost getHost() {
        return host;
    }

    @Override
    public Status getStatus() {
        return status;
    }

    @Override
    public @Nullable AuthScheme getAuthScheme() {
        return scheme;
    }

    @Override
    public @Nullable Credentials getCredentials() {
        return credentials;
    }

    @Override
    public String toString() {
        return "AuthState[" + host + ", " + status + (scheme == null ? "" : ", " + scheme.getName()) + "]";
    }
}
