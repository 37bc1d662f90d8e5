package dev.hawser.api.internal;

import dev.hawser.api.Call;
import dev.hawser.api.CallTimings;
import dev.hawser.api.MonotonicClock;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.routing.HttpRoute;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLSession;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * Times the phases of a call and reports them to the listener. One thread works on a call at a time, and each method
 * takes clock readings, so that a caller can use one reading for the end of a phase and the start of the next.
 */
public final class CallTrace {

    private final Call call;
    private final MonotonicClock clock;
    private final @Nullable HttpEventListener listener;

    final long start;
    private long leaseWait;
    private long dns;
    private long connect;
    private long tls;
    private long request;
    private long firstByte;
    private long body;
    private long total = -1;
    private long responseStart;
    private boolean responding;
    private boolean attemptLeased;
    private long attemptLeasedAt;
    private long attemptLatency = -1;

    CallTrace(Call call, CallDefaults defaults) {
        this.call = call;
        this.clock = defaults.clock();
        this.listener = defaults.listener();
        this.start = clock.nanoTime();
    }

    /** Reads the call's clock. */
    public long now() {
        return clock.nanoTime();
    }

    /** Marks the start of what {@link #attemptLatency} and {@link #sinceAttemptLeased} describe. */
    public void beginAttempt() {
        attemptLeased = false;
        attemptLatency = -1;
    }

    /** Returns the nanoseconds from the end of the attempt's last request to its answer, or -1 if there was none. */
    public long attemptLatency() {
        return attemptLatency;
    }

    /** Returns the nanoseconds since the attempt was given a connection, or 0 if it never was. */
    public long sinceAttemptLeased() {
        return attemptLeased ? now() - attemptLeasedAt : 0;
    }

    /** Reports a lease that was asked for at {@code since}. */
    public void leased(HttpRoute route, long since, boolean reused) {
        long nanos = now() - since;
        leaseWait += nanos;
        attemptLeased = true;
        attemptLeasedAt = since + nanos;
        if (listener != null) {
            listener.onEvent(new HttpEvent.ConnectionLeased(call, route, Duration.ofNanos(nanos), reused));
        }
    }

    /** Reports a name lookup that began at {@code since}. */
    public void resolved(String host, List<InetAddress> addresses, long since) {
        long nanos = now() - since;
        dns += nanos;
        if (listener != null) {
            listener.onEvent(new HttpEvent.DnsResolved(call, host, addresses, Duration.ofNanos(nanos)));
        }
    }

    /** Reports a TCP connect that began at {@code since}. */
    public void connected(InetSocketAddress remote, long since) {
        long nanos = now() - since;
        connect += nanos;
        if (listener != null) {
            listener.onEvent(new HttpEvent.Connected(call, remote, Duration.ofNanos(nanos)));
        }
    }

    /** Reports a TLS handshake that began at {@code since}. */
    public void secured(HttpHost host, SSLSession session, long since) {
        long nanos = now() - since;
        tls += nanos;
        if (listener != null) {
            listener.onEvent(new HttpEvent.TlsEstablished(call, host, session, Duration.ofNanos(nanos)));
        }
    }

    /** Reports a request whose writing began at {@code since}, and returns the time of its end. */
    public long requestSent(HttpRoute route, HttpRequest sent, long since) {
        long now = now();
        request += now - since;
        if (listener != null) {
            listener.onEvent(new HttpEvent.RequestSent(call, route, sent, Duration.ofNanos(now - since)));
        }
        return now;
    }

    /** Reports a response head to a request that ended at {@code sentAt}, whose first byte came at {@code firstByteAt}. */
    public void responseReceived(HttpRoute route, HttpResponse response, long sentAt, long firstByteAt) {
        long nanos = Math.max(0, firstByteAt - sentAt);
        firstByte += nanos;
        attemptLatency = nanos;
        responseStart = firstByteAt;
        responding = true;
        if (listener != null) {
            listener.onEvent(new HttpEvent.ResponseReceived(call, route, response, Duration.ofNanos(nanos)));
        }
    }

    /** Reports that a lease has ended. */
    public void released(HttpRoute route, boolean reusable) {
        if (responding) {
            responding = false;
            body += now() - responseStart;
        }
        if (listener != null) {
            listener.onEvent(new HttpEvent.ConnectionReleased(call, route, reusable));
        }
    }

    /** Reports that an attempt ended in a failure, or else a status, and that another follows. */
    public void retrying(HttpRoute route, int attempt, @Nullable IOException failure, int status, Duration delay) {
        if (listener != null) {
            listener.onEvent(new HttpEvent.Retrying(call, route, attempt, failure, status, delay));
        }
    }

    /** Reports a redirect that is about to be followed. */
    public void redirected(int status, URI location) {
        if (listener != null) {
            listener.onEvent(new HttpEvent.Redirected(call, status, location));
        }
    }

    void started() {
        if (listener != null) {
            listener.onEvent(new HttpEvent.CallStarted(call));
        }
    }

    void ended(int status, @Nullable Throwable failure) {
        total = now() - start;
        if (listener != null) {
            listener.onEvent(new HttpEvent.CallEnded(call, status, failure));
        }
    }

    CallTimings timings() {
        return new CallTimings(
                Duration.ofNanos(leaseWait),
                Duration.ofNanos(dns),
                Duration.ofNanos(connect),
                Duration.ofNanos(tls),
                Duration.ofNanos(request),
                Duration.ofNanos(firstByte),
                Duration.ofNanos(body),
                Duration.ofNanos(total >= 0 ? total : now() - start));
    }
}
