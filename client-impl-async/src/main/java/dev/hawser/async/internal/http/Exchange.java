package dev.hawser.async.internal.http;

import dev.hawser.api.RequestAbortedException;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.internal.AttemptScope;
import dev.hawser.api.internal.Durations;
import dev.hawser.api.internal.ExchangeProgress;
import dev.hawser.async.internal.io.Link;
import dev.hawser.transport.internal.http1.Framing;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response, in what HTTP/1 and HTTP/2 have in common: timeouts, pauses, {@code 100 Continue} and
 * answers that come before the request has ended. {@link #start}, {@link #abort} and {@link #resume} are for any thread.
 */
public final class Exchange {

    /** A response that nobody wants is read on for this many bytes and this long at most, to save the connection. */
    private static final int DISCARD_BYTES = 64 * 1024;

    private static final long DISCARD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** How long a server that has finished its answer may leave the rest of the request unread. */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(1);

    final Outgoing outgoing;
    final AttemptScope attempt;

    @Nullable
    StreamExchange stream;

    private final Connection connection;
    private final Link link;
    private final Receiver receiver;
    private final Inbox inbox;
    private final long timeout;

    private volatile boolean over;
    private boolean begun;
    private long phaseStart;
    private long lastProgress;
    private long cutoff;
    private boolean requestReported;
    private int interimResponses;
    private @Nullable KeptUpload kept;
    private @Nullable List<Header> trailers;

    /** Prepares an exchange. */
    public Exchange(Connection connection, Outgoing outgoing, AttemptScope attempt, Receiver receiver) {
        this.connection = connection;
        this.link = connection.link;
        this.outgoing = outgoing;
        this.attempt = attempt;
        this.receiver = receiver;
        this.inbox = new Inbox(receiver);
        RequestConfig config = attempt.getConfig();
        boolean own = config.hasSocketTimeout() || link.defaultTimeoutNanos() <= 0;
        this.timeout = own ? config.getSocketTimeout().toNanos() : link.defaultTimeoutNanos();
    }

    /** Sends the request. */
    public void start() {
        connection.submit(() -> {
            if (!over) {
                guarded(() -> {
                    checkWanted();
                    touch();
                    phaseStart = attempt.trace().now();
                    cutoff = lastProgress
                            + attempt.getConfig().getWaitForContinue().toNanos();
                    watch();
                    connection.begin(this);
                    begun = !over;
                    if (begun) {
                        link.callers().onBegin();
                    }
                });
            }
        });
    }

    /** Ends the exchange with a failure, unless it is over, and frees its stream or closes its connection. */
    public void abort(Throwable cause) {
        link.run(() -> end(cause));
    }

    /** Returns whether the receiver has heard, or is hearing, of the end. For any thread. */
    public boolean isOver() {
        return over;
    }

    /** Returns the body of a request that failed unprocessed, if it was kept. The receiver must send or close it. */
    public @Nullable KeptUpload keptUpload() {
        return kept;
    }

    /** Returns whether the exchange failed in a way that says that its request could end a shared connection. */
    public boolean wantsOwnConnection() {
        return stream != null && stream.stream.wantsOwnConnection();
    }

    /** Ends a pause, after running {@code first} in the strand. */
    public void resume(Step first) {
        link.post(() -> {
            if (!over) {
                guarded(() -> {
                    first.run();
                    touch();
                    connection.consumed(this, inbox.resume());
                    finishIfDone();
                });
            }
        });
    }

    /** Throws the body away, and fails the exchange if it is long or slow. For a receiver that has just been given the head. */
    public void discardBody(@Nullable EntityDetails body) throws IOException {
        inbox.discard(DISCARD_BYTES, body == null ? 0 : body.getContentLength());
        cutoff = link.now() + DISCARD_NANOS;
        if (body != null) {
            watch();
        }
    }

    /** Work for an exchange. What it throws fails the exchange alone. */
    @FunctionalInterface
    public interface Step {
        /** Does the work. */
        void run() throws IOException, HttpException;
    }

    /** A stop reaches the strand by way of another thread, and the request must not go out in the meantime. */
    void checkWanted() throws RequestAbortedException {
        if (attempt.isAborted()) {
            throw new RequestAbortedException("The call was stopped");
        }
    }

    void guarded(Step step) {
        try {
            step.run();
        } catch (Throwable e) {
            end(e);
        }
    }

    /** Returns the body bytes to send next, which are empty only at the end, or null if there are none for now. */
    @Nullable
    ByteBuffer pull() {
        Upload upload = outgoing.upload;
        if (upload == null || over || outgoing.isOver() || outgoing.awaitingContinue || outgoing.starved) {
            return null;
        }
        try {
            ByteBuffer bytes = upload.poll(this);
            outgoing.starved = !bytes.hasRemaining() && !upload.isFinished();
            return outgoing.starved ? null : bytes;
        } catch (Throwable e) {
            outgoing.progress = ExchangeProgress.BODY_FAILED;
            end(e);
            return null;
        }
    }

    /** Says that an upload that had nothing may have more. For any thread. */
    void wakeUpload() {
        link.post(() -> {
            outgoing.starved = false;
            touch();
        });
    }

    void onRequestEnd() {
        outgoing.ended = true;
        if (outgoing.progress == ExchangeProgress.PARTLY_SENT) {
            outgoing.progress = ExchangeProgress.SENT;
        }
        reportRequest();
        finishIfDone();
    }

    void onInterim(HttpResponse response) throws IOException, HttpException {
        Framing.checkInterim(response.getCode(), ++interimResponses, connection.config);
        outgoing.awaitingContinue &= response.getCode() != HttpStatus.SC_CONTINUE;
        receiver.onInterim(response);
    }

    void onHead(ClassicHttpResponse response, @Nullable EntityDetails body, long firstByteAt)
            throws IOException, HttpException {
        outgoing.progress = ExchangeProgress.ANSWERED;
        outgoing.refused = !outgoing.ended && response.getCode() >= HttpStatus.SC_REDIRECTION;
        // A server may need the rest of a body that has begun to finish its answer, or go on reading after a success.
        outgoing.abandoned |= outgoing.refused && outgoing.awaitingContinue;
        outgoing.awaitingContinue = false;
        reportRequest();
        attempt.trace().responseReceived(connection.route, response, phaseStart, firstByteAt);
        if (!receiver.onHead(response, body)) {
            inbox.pause();
        }
    }

    void onData(ByteBuffer data) throws IOException {
        if (!over) {
            connection.consumed(this, inbox.offer(data));
        }
    }

    void onResponseEnd(List<Header> fields) {
        trailers = fields;
        outgoing.abandoned |= outgoing.refused && !outgoing.ended;
        if (!outgoing.isOver()) {
            touch();
            watch();
        }
        finishIfDone();
    }

    boolean isPaused() {
        return inbox.isPaused();
    }

    boolean hasResponseEnded() {
        return trailers != null;
    }

    /** Reports a failure of the connection or stream. Once the response is whole, it costs only the rest of the upload. */
    void fail(Throwable cause) {
        if (trailers == null) {
            end(cause);
        } else {
            abandonUpload();
        }
    }

    void abandonUpload() {
        outgoing.abandoned |= !outgoing.ended;
        finishIfDone();
    }

    void touch() {
        lastProgress = link.now();
    }

    /** Acts on what is due, and sets the alarm for the rest. */
    void checkTime(long now) {
        if (inbox.isDiscarding() && now - cutoff >= 0) {
            fail(new SocketTimeoutException("The rest of an unwanted response is too slow to wait for"));
        } else if (outgoing.awaitingContinue || outgoing.isAwaitingSource() || inbox.isPaused()) {
            // These waits are the client's own, and not the server's fault.
            outgoing.awaitingContinue &= now - cutoff < 0;
            lastProgress = now;
        } else if (trailers != null && now - lastProgress >= STALL_NANOS) {
            abandonUpload();
        } else if (timeout > 0 && now - lastProgress >= timeout) {
            connection.stalled(this);
            fail(new SocketTimeoutException("No progress with " + connection.route.getTargetHost()
                    + " within the socket timeout of " + Durations.format(Duration.ofNanos(timeout))));
        }
        if (!over) {
            watch();
        }
    }

    private void watch() {
        if (trailers != null) {
            link.wakeBy(lastProgress + STALL_NANOS);
        }
        if (timeout > 0) {
            link.wakeBy(lastProgress + timeout);
        }
        if (outgoing.awaitingContinue || inbox.isDiscarding()) {
            link.wakeBy(cutoff);
        }
    }

    private void reportRequest() {
        if (!requestReported && outgoing.progress != ExchangeProgress.UNSENT) {
            requestReported = true;
            phaseStart = attempt.trace().requestSent(connection.route, outgoing.request, phaseStart);
        }
    }

    private void finishIfDone() {
        if (!over && trailers != null && !inbox.isPaused() && outgoing.isOver()) {
            receiver.onEnd(trailers, close(outgoing.ended));
        }
    }

    void end(Throwable cause) {
        if (!over) {
            close(false);
            reportRequest();
            receiver.onFailure(cause, outgoing.progress);
        }
    }

    private boolean close(boolean complete) {
        over = true;
        if (begun) {
            link.callers().onEnd();
        }
        if (outgoing.upload instanceof KeptUpload body && outgoing.progress.isUnprocessed() && body.rewind()) {
            kept = body;
        } else if (outgoing.upload != null) {
            outgoing.upload.close();
        }
        return connection.detach(this, complete);
    }
}
