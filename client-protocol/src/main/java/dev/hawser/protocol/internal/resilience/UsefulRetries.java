package dev.hawser.protocol.internal.resilience;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.MonotonicClock;
import dev.hawser.api.internal.Durations;
import dev.hawser.api.internal.RouteTable;
import dev.hawser.backoff.internal.AdmissionController.Status;
import dev.hawser.backoff.internal.RetryRecord;
import dev.hawser.retry.DefaultServiceUnavailableRetryStrategy;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** The status retry of the recommended set: the default one, as far as the {@link RetryRecord} allows. Thread-safe. */
final class UsefulRetries extends DefaultServiceUnavailableRetryStrategy {

    private static final Duration IDLE_TIME = Duration.ofMinutes(1);

    private final @Nullable AdmissionPolicy admission;
    private final RouteTable<RetryRecord> records;

    UsefulRetries(@Nullable AdmissionPolicy admission, MonotonicClock clock) {
        this.admission = admission;
        records = new RouteTable<>(clock, IDLE_TIME, route -> new RetryRecord(clock.nanoTime()));
    }

    @Override
    public boolean retryRequest(HttpResponse response, int executionCount, HttpContext context) {
        HttpRoute route = context instanceof HttpClientContext client ? client.getHttpRoute() : null;
        if (route != null && executionCount > 1) {
            int status = response.getCode();
            long now = records.now();
            records.get(route, now)
                    .onRetried(
                            status != HttpStatus.SC_TOO_MANY_REQUESTS && status != HttpStatus.SC_SERVICE_UNAVAILABLE,
                            now);
        }
        return super.retryRequest(response, executionCount, context);
    }

    /** Returns whether a retry is worth the wait, and if so charges the route for it. */
    boolean tryRetry(EndedAttempt attempt, Duration wait) {
        HttpRoute route = attempt.route();
        HttpRequest request = attempt.context().getRequest();
        RouteAdmission control = admission == null || request == null ? null : admission.peek(route, request);
        if (control != null && request != null && control.isFailing(request)) {
            return false;
        }
        Status status = control == null ? Status.OPEN : control.status();
        long now = records.now();
        return attempt.hasTimeAfter(wait) && records.get(route, now).tryRetry(Durations.toNanos(wait), status, now);
    }
}
