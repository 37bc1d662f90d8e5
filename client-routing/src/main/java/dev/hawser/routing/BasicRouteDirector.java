package dev.hawser.routing;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** Connects, then reaches each further proxy, then tunnels to the target, then layers. Stateless. */
public class BasicRouteDirector implements HttpRouteDirector {
    /** A shared instance. */
    public static final BasicRouteDirector INSTANCE = new BasicRouteDirector();

    /** Creates a director; needed only by subclasses. */
    public BasicRouteDirector() {}

    @Override
    public int nextStep(RouteInfo plan, @Nullable RouteInfo fact) {
        boolean direct = plan.getHopCount() <= 1;
        if (fact == null || fact.getHopCount() == 0) {
            return direct ? CONNECT_TARGET : CONNECT_PROXY;
        }
        if (!isOnTheWay(plan, fact)) {
            return UNREACHABLE;
        }
        if (!direct) {
            if (fact.getHopCount() < plan.getHopCount()) {
                // A connection that already leads to the target cannot take in another proxy.
                return fact.isTunnelled() || fact.isLayered() ? UNREACHABLE : TUNNEL_PROXY;
            }
            if ((fact.isTunnelled() && !plan.isTunnelled()) || (fact.isLayered() && !plan.isLayered())) {
                return UNREACHABLE;
            }
            if (plan.isTunnelled() && !fact.isTunnelled()) {
                return TUNNEL_TARGET;
            }
            if (plan.isLayered() && !fact.isLayered()) {
                return LAYER_PROTOCOL;
            }
        }
        return plan.isSecure() == fact.isSecure() ? COMPLETE : UNREACHABLE;
    }

    /** Tells whether both have the same ends, and the proxies reached so far are the first ones of the plan. */
    private static boolean isOnTheWay(RouteInfo plan, RouteInfo fact) {
        InetAddress local = plan.getLocalAddress();
        if (!plan.getTargetHost().equals(fact.getTargetHost())
                || (local != null && !local.equals(fact.getLocalAddress()))) {
            return false;
        }
        int planned = plan.getHopCount() - 1;
        int reached = fact.getHopCount() - 1;
        if (reached > planned || (reached == 0 && planned > 0)) {
            return false;
        }
        for (int hop = 0; hop < reached; hop++) {
            if (!plan.getHopTarget(hop).equals(fact.getHopTarget(hop))) {
                return false;
            }
        }
        return true;
    }
}
