package dev.hawser.routing;

import org.jspecify.annotations.Nullable;

/** Says which step brings a connection closer to its planned route. Implementations must be thread-safe. */
@FunctionalInterface
public interface HttpRouteDirector {
    /** No step leads from what was established to the plan. */
    int UNREACHABLE = -1;

    /** The route is established. */
    int COMPLETE = 0;

    /** Connect straight to the target. */
    int CONNECT_TARGET = 1;

    /** Connect to the first proxy. */
    int CONNECT_PROXY = 2;

    /** Have the last proxy open a tunnel to the target. */
    int TUNNEL_TARGET = 3;

    /** Have the last proxy reached so far open a tunnel to the next one. */
    int TUNNEL_PROXY = 4;

    /** Start the target's protocol, usually TLS, over the tunnel. */
    int LAYER_PROTOCOL = 5;

    /**
     * Returns one of the constants of this interface.
     *
     * @param fact what has been established, or null if nothing has
     */
    int nextStep(RouteInfo plan, @Nullable RouteInfo fact);
}
