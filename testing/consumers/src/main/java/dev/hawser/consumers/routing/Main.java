package dev.hawser.consumers.routing;

import dev.hawser.routing.DefaultProxyRoutePlanner;
import dev.hawser.routing.HttpRoute;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpCoreContext;

/** Plans a route, with client-routing alone. */
public final class Main {

    private Main() {}

    /** Prints the route. */
    public static void main(String[] args) throws HttpException {
        var planner = new DefaultProxyRoutePlanner(new HttpHost("proxy.example", 3128));
        HttpRoute route = planner.determineRoute(
                new HttpHost("https", "service.example"), new BasicHttpRequest("GET", "/"), new HttpCoreContext());
        System.out.println(route.getHopCount() + " hops to " + route.getTargetHost());
    }
}
