package dev.hawser.classic.exec;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.conn.HttpClientConnectionManager;
import dev.hawser.api.conn.ManagedHttpClientConnection;
import dev.hawser.api.internal.CallScope;
import dev.hawser.api.internal.CallTrace;
import dev.hawser.protocol.DefaultClientConnectionReuseStrategy;
import dev.hawser.protocol.internal.ClientParts;
import dev.hawser.protocol.internal.Socks5Handshake;
import dev.hawser.protocol.internal.Tunnels;
import dev.hawser.routing.BasicRouteDirector;
import dev.hawser.routing.HttpRoute;
import dev.hawser.routing.HttpRouteDirector;
import dev.hawser.routing.RouteTracker;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.io.CloseMode;

/** Takes a connection through the steps that the route director names, until it leads where the route says. */
final class RouteEstablisher {

    private final HttpClientConnectionManager manager;
    private final HttpRequestExecutor executor = new HttpRequestExecutor();

    RouteEstablisher(HttpClientConnectionManager manager) {
        this.manager = manager;
    }

    void establish(
            ManagedHttpClientConnection connection, HttpRoute route, HttpRequest request, HttpClientContext context)
            throws IOException, HttpException {
        CallTrace trace = CallScope.of(context).trace();
        Duration timeout = context.getRequestConfig().getConnectTimeout();
        long start = trace.now();
        Duration left = timeout;
        // The authenticator bounds how often a proxy can ask for credentials, and so how often this starts over.
        while (!tryToEstablish(connection, route, request, left, context)) {
            connection.close(CloseMode.IMMEDIATE);
            if (!timeout.isZero()) {
                left = Duration.ofNanos(Math.max(1, timeout.toNanos() - (trace.now() - start)));
            }
        }
        manager.routeComplete(connection, route, context);
    }

    /** Returns false if a proxy asked for credentials and closed the connection. */
    private boolean tryToEstablish(
            ManagedHttpClientConnection connection,
            HttpRoute route,
            HttpRequest request,
            Duration timeout,
            HttpClientContext context)
            throws IOException, HttpException {
        var tracker = new RouteTracker(route);
        while (true) {
            int step = BasicRouteDirector.INSTANCE.nextStep(route, tracker.toRoute());
            switch (step) {
                case HttpRouteDirector.COMPLETE -> {
                    return true;
                }
                case HttpRouteDirector.CONNECT_TARGET -> {
                    manager.connect(connection, route, timeout, context);
                    tracker.connectTarget(route.isSecure());
                }
                case HttpRouteDirector.CONNECT_PROXY -> {
                    manager.connect(connection, route, timeout, context);
                    tracker.connectProxy(route.getHopTarget(0), false);
                }
                case HttpRouteDirector.TUNNEL_PROXY -> {
                    int hop = tracker.getHopCount() - 1;
                    HttpHost proxy = route.getHopTarget(hop);
                    if (!tunnel(connection, route.getHopTarget(hop - 1), proxy, request, context)) {
                        return false;
                    }
                    var toProxy = new HttpRoute(proxy);
                    if (toProxy.isSecure()) {
                        manager.upgrade(connection, toProxy, context);
                    }
                    tracker.tunnelProxy(proxy, false);
                }
                case HttpRouteDirector.TUNNEL_TARGET -> {
                    if (!tunnel(
                            connection,
                            route.getHopTarget(route.getHopCount() - 2),
                            route.getTargetHost(),
                            request,
                            context)) {
                        return false;
                    }
                    tracker.tunnelTarget(false);
                }
                case HttpRouteDirector.LAYER_PROTOCOL -> {
                    manager.upgrade(connection, route, context);
                    tracker.layerProtocol(route.isSecure());
                }
                default ->
                    throw new ClientProtocolException("The route " + route + " cannot be reached from " + tracker);
            }
        }
    }

    private boolean tunnel(
            ManagedHttpClientConnection connection,
            HttpHost proxy,
            HttpHost destination,
            HttpRequest request,
            HttpClientContext context)
            throws IOException, HttpException {
        ClientParts parts = ClientParts.of(context);
        if (Tunnels.isSocks(proxy)) {
            shakeHands(
                    connection,
                    new Socks5Handshake(
                            proxy, destination, parts.authenticator().socksCredentials(proxy, context)));
            return true;
        }
        while (true) {
            ClassicHttpRequest connect = Tunnels.connectRequest(destination, request);
            parts.authenticator().authorizeTunnel(connect, proxy, context);
            ClassicHttpResponse response = executor.execute(connect, connection, context);
            if (!parts.authenticator().tunnelChallenged(connect, response, proxy, context)) {
                if (Tunnels.isOpen(response)) {
                    return true;
                }
                throw Tunnels.refusal(proxy, destination, response);
            }
            if (!DefaultClientConnectionReuseStrategy.INSTANCE.keepAlive(connect, response, context)) {
                return false;
            }
            response.close();
            if (!connection.isConsistent() || connection.isStale()) {
                return false;
            }
        }
    }

    private static void shakeHands(ManagedHttpClientConnection connection, Socks5Handshake handshake)
            throws IOException {
        Socket socket = connection.getSocket();
        if (socket == null) {
            throw new ConnectionClosedException("The connection to the SOCKS proxy has been closed");
        }
        socket.getOutputStream().write(handshake.greeting());
        while (handshake.expected() > 0) {
            socket.getOutputStream()
                    .write(handshake.accept(socket.getInputStream().readNBytes(handshake.expected())));
        }
    }
}
