package dev.hawser.async.internal.io;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.internal.WireTap;
import dev.hawser.transport.internal.Alarm;
import dev.hawser.transport.internal.pem.TlsGeneration;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.EndpointDetails;
import org.apache.hc.core5.http.impl.BasicEndpointDetails;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/**
 * One socket, with its buffers, its TLS and its alarm. All its work is done in its {@link Strand}. Only {@link #run},
 * {@link #post}, {@link #gather}, {@link #switchTo}, {@link #abort}, {@link #shutDown} and the getters of facts are for any thread.
 */
public final class Link {

    /** Work in the strand. What it throws closes the link. */
    @FunctionalInterface
    public interface Task {
        /** Does the work. */
        void run() throws IOException;
    }

    /** How often a link reads before the reactor's other links get a turn. */
    private static final int READS_A_TURN = 8;

    /**
     * A socket that is two thirds full takes bytes but is not reported as writable. Unless it is topped up soon, each
     * timeout's alarm would write a little more, and so take a peer that has stopped reading for one that goes on.
     */
    private static final long TOP_UP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final NioSocket socket;
    private final Reactor reactor;
    private final Strand strand;
    private final Alarm alarm;
    private final CallerReading callers;
    private final Input input;
    private final Output output;
    private final long defaultTimeoutNanos;
    private final Task finishBatch = this::finishBatch;

    private volatile @Nullable Throwable closure;
    private volatile @Nullable SSLSession tlsSession;
    private volatile @Nullable TlsGeneration tlsGeneration;
    private @Nullable Protocol protocol;
    private boolean reading;
    private boolean readDue;
    private int interest;
    private boolean alarmSet;
    private long alarmAt;

    Link(NioSocket socket, Reactor reactor, int bufferSize) {
        this.socket = socket;
        this.reactor = reactor;
        input = new Input(bufferSize);
        output = new Output(new Layer.Plain(socket.channel()), bufferSize);
        strand = new Strand(reactor.helpers(), socket.executor(), () -> perform(finishBatch));
        defaultTimeoutNanos = socket.configuredTimeout().toNanoseconds();
        alarm = Alarm.inBackground(reactor.clock(), () -> run(this::ring));
        var events = new LinkEvents(this, strand, socket);
        callers = new CallerReading(this, socket, events, reactor.callerSelectors());
        socket.setEvents(events);
    }

    /** Runs a task, on this thread if the strand is free. */
    public void run(Task task) {
        strand.run(() -> perform(task));
    }

    /** Has a task run later, and never within this call. */
    public void post(Task task) {
        strand.post(() -> perform(task));
    }

    /** Has a task run in the I/O thread's next turn, with whatever else has gathered by then, so that one write serves all. */
    public void gather(Task task) {
        strand.gather(() -> perform(task));
    }

    /** Hands the link to another protocol, which {@code start} readies. If the link has closed, the protocol hears that. */
    public void switchTo(Protocol next, Task start) {
        run(() -> {
            Throwable cause = closure;
            if (cause != null) {
                next.onClosed(cause);
                return;
            }
            protocol = next;
            setTap(null);
            start.run();
            reading = true;
            readDue = true;
        });
    }

    /** Closes with a reset, and fails what is under way with {@code cause}. */
    public void abort(Throwable cause) {
        run(() -> close(cause, CloseMode.IMMEDIATE));
    }

    /** Closes in good order, and fails what is under way as aborted. */
    public void shutDown() {
        run(this::close);
    }

    /** Returns whether the link's I/O thread is serving many sockets at once. */
    public boolean isIoThreadBusy() {
        return socket.isExecutorBusy();
    }

    /** Returns whether the link has not closed. */
    public boolean isOpen() {
        return closure == null;
    }

    /** Returns the failure of TLS that closed the link, if that is what did. */
    public @Nullable SSLException tlsFailure() {
        return closure instanceof SSLException failure ? failure : null;
    }

    /** Returns the session of the topmost TLS, if any. */
    public @Nullable SSLSession tlsSession() {
        return tlsSession;
    }

    /** Returns the version of the PEM files that its TLS came from, if any. */
    public @Nullable TlsGeneration tlsGeneration() {
        return tlsGeneration;
    }

    /** Returns the address of the first hop, or null once closed or for a Unix socket. */
    public @Nullable InetSocketAddress remoteAddress() {
        return socket.remoteAddress() instanceof InetSocketAddress address ? address : null;
    }

    /** Describes both ends of the socket. */
    public EndpointDetails details() {
        return new BasicEndpointDetails(socket.remoteAddress(), socket.localAddress(), null, Timeout.DISABLED);
    }

    /** Returns the socket timeout of the reactor's configuration, or zero. */
    public long defaultTimeoutNanos() {
        return defaultTimeoutNanos;
    }

    /** Reads the clock of the timeouts. */
    public long now() {
        return reactor.clock().nanoTime();
    }

    /** Returns what has been received. */
    public Input input() {
        return input;
    }

    /** Returns what lets waiting callers read in the I/O thread's place. */
    public CallerReading callers() {
        return callers;
    }

    /** Returns where to write. It is flushed after each batch of work. */
    public Output output() {
        return output;
    }

    /** Names who sees the plain bytes from now on. */
    public void setTap(@Nullable WireTap tap) {
        output.tap = tap;
    }

    /** Pauses or resumes input. */
    public void setReading(boolean wanted) {
        readDue |= wanted && !reading;
        reading = wanted;
    }

    /** Returns whether the peer has neither closed nor sent anything. */
    public boolean isQuiet() {
        try {
            return input.remaining() == 0 && input.fill(output.layer, null) == 0;
        } catch (IOException e) {
            return false;
        }
    }

    /** Gives up the large buffers that a long message needed. */
    public void trim() {
        input.trim();
        output.trim();
    }

    /** Has the protocol's alarm ring at this time, unless it is to ring earlier. */
    public void wakeBy(long time) {
        if (!alarmSet || time - alarmAt < 0) {
            alarmSet = true;
            alarmAt = time;
            alarm.setAt(time);
        }
    }

    /** Closes in good order. */
    public void close() {
        if (closure == null) {
            close(new RequestAbortedException("The connection was closed on this side"), CloseMode.GRACEFUL);
        }
    }

    /** Closes, and fails what is under way with {@code cause}. */
    public void close(Throwable cause, CloseMode mode) {
        if (closure != null) {
            return;
        }
        closure = cause;
        reading = false;
        alarm.close();
        callers.giveBack();
        // When TLS has failed, the goodbye is the alert that tells the peer why, and a reset could overtake it.
        boolean graceful = mode == CloseMode.GRACEFUL || cause instanceof SSLException;
        if (graceful && protocol != null) {
            sayGoodbye(protocol);
        }
        socket.close(graceful ? CloseMode.GRACEFUL : mode);
        if (protocol != null) {
            protocol.onClosed(cause);
        }
    }

    private void sayGoodbye(Protocol speaker) {
        try {
            speaker.beforeClose();
            output.flush();
            output.layer.closeOutput();
        } catch (IOException | RuntimeException e) {
            // The peer has gone first.
        }
    }

    Reactor reactor() {
        return reactor;
    }

    TlsLayer addTls(SSLEngine engine) throws IOException {
        if (input.remaining() > 0) {
            throw new ClientProtocolException("The proxy sent data before the tunnel was in use");
        }
        var tls = new TlsLayer(output.layer, engine);
        output.layer = tls;
        return tls;
    }

    /** Of several layers the lowest counts, since it is the oldest. */
    void keepTlsGeneration(@Nullable TlsGeneration generation) {
        if (tlsGeneration == null) {
            tlsGeneration = generation;
        }
    }

    void setTlsSession(SSLSession established) {
        tlsSession = established;
    }

    /** Sets the reactor's interest again, after {@link LinkEvents} has cleared it. */
    void restoreInterest() {
        socket.setInterest(interest);
    }

    void perform(Task task) {
        try {
            task.run();
        } catch (Throwable e) {
            close(e, CloseMode.IMMEDIATE);
        }
    }

    void read() throws IOException {
        Protocol reader = protocol;
        if (reader != null && readDue && reading) {
            // What a pause left behind comes first, or the end of the stream could overtake it.
            readDue = false;
            if (input.remaining() > 0) {
                reader.onInput(input);
            }
        }
        for (int turn = 1; reader != null && reading; turn++) {
            if (input.fill(output.layer, output.tap) < 0) {
                reader.onEndOfInput();
                close(new ConnectionClosedException("The peer closed the connection"), CloseMode.GRACEFUL);
                return;
            }
            reader.onInput(input);
            if (!output.layer.hasBufferedInput() && (!input.isFilledUp() || turn >= READS_A_TURN)) {
                return;
            }
            if (turn >= 2 * READS_A_TURN) {
                post(this::read);
                return;
            }
        }
    }

    private void ring() {
        alarmSet = false;
        if (closure == null && protocol != null) {
            callers.onAlarm();
            protocol.onAlarm();
        }
    }

    private void finishBatch() throws IOException {
        Protocol current = protocol;
        if (current == null || closure != null) {
            return;
        }
        output.beginRound();
        do {
            if (readDue) {
                read();
            }
            current.writeMore();
        } while (readDue && reading);
        output.flush();
        if (output.wantsWritable() && !output.isBlocked()) {
            wakeBy(now() + TOP_UP_NANOS);
        }
        if (!reading) {
            // The socket stays ready during a pause, so a caller would spin.
            callers.giveBack();
        }
        int wanted = (reading && !callers.isOn() ? SelectionKey.OP_READ : 0)
                | (output.wantsWritable() ? SelectionKey.OP_WRITE : 0);
        if (wanted != interest) {
            interest = wanted;
            socket.setInterest(wanted);
        }
    }
}
