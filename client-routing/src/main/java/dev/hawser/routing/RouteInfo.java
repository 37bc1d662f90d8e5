package dev.hawser.routing;

import java.net.InetAddress;
import org.apache.hc.core5.http.HttpHost;
import org.jspecify.annotations.Nullable;

/** A path to a target, whether planned ({@link HttpRoute}) or partly established ({@link RouteTracker}). Only the planned one is thread-safe. */
public interface RouteInfo {
    /** Whether the last proxy relays bytes to the target instead of reading the requests. */
    enum TunnelType {
        PLAIN,
        TUNNELLED
    }

    /** Whether a protocol, usually TLS, is started on a connection or tunnel that is already open. */
    enum LayerType {
        PLAIN,
        LAYERED
    }

    /** Returns the host that requests are meant for. */
    HttpHost getTargetHost();

    /** Returns the address to connect from, or null if the system chooses. */
    @Nullable
    InetAddress getLocalAddress();

    /** Returns the number of proxies plus one for the target; 0 for a tracker that is not connected. */
    int getHopCount();

    /**
     * Returns the host at the end of a hop, counted from 0. The last hop ends at the target.
     *
     * @throws IllegalArgumentException if there is no such hop
     */
    HttpHost getHopTarget(int hop);

    /** Returns the first proxy, or null if the route is direct. */
    @Nullable
    HttpHost getProxyHost();

    /** Returns whether a tunnel reaches the target. Tunnels from one proxy to the next do not count. */
    TunnelType getTunnelType();

    /** Tells whether {@link #getTunnelType()} is {@code TUNNELLED}. */
    default boolean isTunnelled() {
        return getTunnelType() == TunnelType.TUNNELLED;
    }

    /** Returns whether a protocol is layered from end to end. */
    LayerType getLayerType();

    /** Tells whether {@link #getLayerType()} is {@code LAYERED}. */
    default boolean isLayered() {
        return getLayerType() == LayerType.LAYERED;
    }

    /** Tells whether traffic is protected all the way to the target. TLS to a proxy alone does not count. */
    boolean isSecure();
}
