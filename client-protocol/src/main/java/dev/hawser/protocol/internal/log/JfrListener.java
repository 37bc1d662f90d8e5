package dev.hawser.protocol.internal.log;

import dev.hawser.api.Call;
import dev.hawser.api.CallTimings;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import jdk.jfr.EventType;
import org.apache.hc.core5.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/** Turns the events of one call into flight recorder events. Loading this class needs the {@code jdk.jfr} module. */
final class JfrListener implements HttpEventListener {

    private static final EventType[] TYPES = {
        EventType.getEventType(JfrEvents.CallEvent.class),
        EventType.getEventType(JfrEvents.ConnectionStep.class),
        EventType.getEventType(JfrEvents.Retry.class),
        EventType.getEventType(JfrEvents.Redirect.class),
        EventType.getEventType(JfrEvents.LimitChange.class),
        EventType.getEventType(JfrEvents.CircuitChange.class)
    };

    private final Redactor redactor;
    private final JfrEvents.CallEvent call = new JfrEvents.CallEvent();

    JfrListener(Redactor redactor) {
        this.redactor = redactor;
    }

    /** Returns whether a running recording has any of the events turned on. */
    static boolean isWanted() {
        for (EventType type : TYPES) {
            if (type.isEnabled()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void onEvent(HttpEvent event) {
        if (event instanceof HttpEvent.CallStarted) {
            call.begin();
        } else if (event instanceof HttpEvent.RequestSent) {
            call.requests++;
        } else if (event instanceof HttpEvent.DnsResolved e) {
            step(e.call(), "DNS", e.host(), e.duration());
        } else if (event instanceof HttpEvent.Connected e) {
            step(e.call(), "TCP", e.remote().toString(), e.duration());
        } else if (event instanceof HttpEvent.TlsEstablished e) {
            step(e.call(), "TLS", e.host().toHostString(), e.duration());
        } else if (event instanceof HttpEvent.Retrying e) {
            retry(e);
        } else if (event instanceof HttpEvent.Redirected e) {
            redirect(e);
        } else if (event instanceof HttpEvent.CallEnded e) {
            end(e);
        } else if (event instanceof HttpEvent.LimitChanged e) {
            limitChange(e);
        } else if (event instanceof HttpEvent.CircuitChanged e) {
            circuitChange(e);
        }
    }

    private static void step(Call call, String step, String peer, Duration duration) {
        var event = new JfrEvents.ConnectionStep();
        event.callId = call.getId();
        event.step = step;
        event.peer = peer;
        event.elapsed = duration.toNanos();
        event.commit();
    }

    private void retry(HttpEvent.Retrying retrying) {
        var event = new JfrEvents.Retry();
        event.callId = retrying.call().getId();
        event.route = retrying.route().toString();
        event.attempt = retrying.attempt();
        event.status = retrying.status();
        event.failure = describe(retrying.failure());
        event.delay = TimeUnit.NANOSECONDS.convert(retrying.delay());
        event.commit();
    }

    private void redirect(HttpEvent.Redirected redirected) {
        var event = new JfrEvents.Redirect();
        event.callId = redirected.call().getId();
        event.status = redirected.status();
        event.location = redactor.url(redirected.location().toString());
        event.commit();
    }

    private void end(HttpEvent.CallEnded ended) {
        call.end();
        if (!call.shouldCommit()) {
            return;
        }
        HttpRequest request = ended.call().getRequest();
        CallTimings timings = ended.call().getTimings();
        call.callId = ended.call().getId();
        call.method = request.getMethod();
        call.url = redactor.url(request);
        call.status = ended.status();
        call.failure = describe(ended.failure());
        call.leaseWait = timings.leaseWait().toNanos();
        call.dns = timings.dns().toNanos();
        call.connect = timings.connect().toNanos();
        call.tls = timings.tls().toNanos();
        call.request = timings.request().toNanos();
        call.firstByte = timings.firstByte().toNanos();
        call.body = timings.body().toNanos();
        call.commit();
    }

    private static void limitChange(HttpEvent.LimitChanged changed) {
        var event = new JfrEvents.LimitChange();
        event.route = changed.route().toString();
        event.from = changed.from();
        event.to = changed.to();
        event.commit();
    }

    private static void circuitChange(HttpEvent.CircuitChanged changed) {
        var event = new JfrEvents.CircuitChange();
        event.route = changed.route().toString();
        event.state = changed.to().name();
        event.commit();
    }

    private @Nullable String describe(@Nullable Throwable failure) {
        return failure == null ? null : redactor.failure(failure);
    }
}
