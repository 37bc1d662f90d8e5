package dev.hawser.retry;

import dev.hawser.api.MonotonicClock;
import dev.hawser.api.internal.RecentCount;
import dev.hawser.api.internal.RouteTable;
import dev.hawser.routing.HttpRoute;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.util.Args;

/** A share of each route's recent requests, backed by a token bucket for routes with little traffic. */
final class RatioBudget implements RetryBudget {

    private static final Duration WINDOW = Duration.ofSeconds(10);

    /** One retry in the reserve's unit, which makes a nanosecond's refill a whole number. */
    private static final long TOKEN = TimeUnit.SECONDS.toNanos(1);

    private final double ratio;
    private final int reservePerSecond;
    private final long fullReserve;
    private final RouteTable<Account> accounts;

    RatioBudget(double ratio, int reservePerSecond, int maxReserve, MonotonicClock clock) {
        Args.check(ratio >= 0 && Double.isFinite(ratio), "The retry ratio must be zero or more, but is %s", ratio);
        this.ratio = ratio;
        this.reservePerSecond = Args.notNegative(reservePerSecond, "Reserve per second");
        this.fullReserve = Args.notNegative(maxReserve, "Maximum reserve") * TOKEN;
        // By then the window is empty and the reserve full, so a new account
        // is no richer than the one that it replaces.
        Duration idleTime = WINDOW.plusSeconds(60L + maxReserve / Math.max(1, reservePerSecond));
        this.accounts = new RouteTable<>(clock, idleTime, route -> new Account(clock.nanoTime()));
    }

    @Override
    public void onRequest(HttpRoute route) {
        long now = accounts.now();
        accounts.get(route, now).requests.increment(now);
    }

    @Override
    public boolean tryRetry(HttpRoute route) {
        long now = accounts.now();
        return accounts.get(route, now).withdraw(now);
    }

    private final class Account {
        final RecentCount requests;
        private final RecentCount earnedRetries;
        private long reserve = fullReserve;
        private long refilledAt;

        Account(long now) {
            requests = new RecentCount(WINDOW, now);
            earnedRetries = new RecentCount(WINDOW, now);
            refilledAt = now;
        }

        synchronized boolean withdraw(long now) {
            if (earnedRetries.get(now) < (long) (ratio * (double) requests.get(now))) {
                earnedRetries.increment(now);
                return true;
            }
            refill(now);
            if (reserve < TOKEN) {
                return false;
            }
            reserve -= TOKEN;
            return true;
        }

        private void refill(long now) {
            long elapsed = now - refilledAt;
            if (elapsed > 0 && reservePerSecond > 0) {
                boolean fills = elapsed > (fullReserve - reserve) / reservePerSecond;
                reserve = fills ? fullReserve : reserve + elapsed * reservePerSecond;
                refilledAt = now;
            }
        }
    }
}
