package dev.hawser.protocol.internal.log;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/** The flight recorder's event types. Their names and fields are public, though the classes are not. */
final class JfrEvents {

    private JfrEvents() {}

    @Category("Hawser")
    @StackTrace(false)
    abstract static class Base extends Event {}

    @Name("dev.hawser.Call")
    @Label("HTTP Call")
    @Description("A call from its start to the end of its body, with all retries and redirects")
    static final class CallEvent extends Base {
        @Label("Call")
        long callId;

        @Label("Method")
        @Nullable
        String method;

        @Label("URL")
        @Nullable
        String url;

        @Label("Status")
        int status;

        @Label("Failure")
        @Nullable
        String failure;

        @Label("Requests Sent")
        int requests;

        @Label("Lease Wait")
        @Timespan
        long leaseWait;

        @Label("DNS")
        @Timespan
        long dns;

        @Label("Connect")
        @Timespan
        long connect;

        @Label("TLS")
        @Timespan
        long tls;

        @Label("Request")
        @Timespan
        long request;

        @Label("First Byte")
        @Timespan
        long firstByte;

        @Label("Body")
        @Timespan
        long body;
    }

    @Name("dev.hawser.ConnectionStep")
    @Label("HTTP Connection Step")
    @Description("The end of a name lookup, TCP connect or TLS handshake")
    static final class ConnectionStep extends Base {
        @Label("Call")
        long callId;

        @Label("Step")
        @Nullable
        String step;

        @Label("Peer")
        @Nullable
        String peer;

        @Label("Elapsed")
        @Timespan
        long elapsed;
    }

    @Name("dev.hawser.Retry")
    @Label("HTTP Retry")
    static final class Retry extends Base {
        @Label("Call")
        long callId;

        @Label("Route")
        @Nullable
        String route;

        @Label("Attempt")
        int attempt;

        @Label("Status")
        int status;

        @Label("Failure")
        @Nullable
        String failure;

        @Label("Delay")
        @Timespan
        long delay;
    }

    @Name("dev.hawser.Redirect")
    @Label("HTTP Redirect")
    static final class Redirect extends Base {
        @Label("Call")
        long callId;

        @Label("Status")
        int status;

        @Label("Location")
        @Nullable
        String location;
    }

    @Name("dev.hawser.LimitChange")
    @Label("HTTP Connection Limit Change")
    static final class LimitChange extends Base {
        @Label("Route")
        @Nullable
        String route;

        @Label("From")
        int from;

        @Label("To")
        int to;
    }

    @Name("dev.hawser.CircuitChange")
    @Label("HTTP Circuit Change")
    static final class CircuitChange extends Base {
        @Label("Route")
        @Nullable
        String route;

        @Label("State")
        @Nullable
        String state;
    }
}
