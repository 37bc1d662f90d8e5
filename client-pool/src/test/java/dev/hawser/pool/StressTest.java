package dev.hawser.pool;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.MonotonicClock;
import dev.hawser.pool.TestPool.Entry;
import dev.hawser.testing.LeakCheck;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.hc.core5.pool.PoolReusePolicy;
import org.apache.hc.core5.util.TimeValue;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(LeakCheck.class)
class StressTest {

    private static final int PER_ROUTE = 4;
    private static final int TOTAL = 8;
    private static final int THREADS = 32;
    private static final int ROUNDS = Integer.getInteger("stress.rounds", 400);

    @ParameterizedTest
    @EnumSource
    void limitsAndOwnershipHoldUnderEveryKindOfUseAtOnce(PoolReusePolicy policy) throws Exception {
        TestPool pool = new TestPool(new Peer(), PER_ROUTE, TOTAL, policy, MonotonicClock.SYSTEM);
        AtomicInteger validations = new AtomicInteger();
        pool.validator = entry -> validations.incrementAndGet() % 50 != 0;
        CountDownLatch start = new CountDownLatch(1);
        List<Background<Void>> workers = new ArrayList<>();
        for (int seed = 0; seed < THREADS; seed++) {
            Random random = new Random(seed);
            workers.add(new Background<>(() -> {
                start.await();
                for (int round = 0; round < ROUNDS; round++) {
                    disturb(pool, random);
                    borrow(pool, random);
                }
                return null;
            }));
        }
        start.countDown();
        for (Background<Void> worker : workers) {
            worker.result();
        }

        assertThat(pool.peer.peak()).isLessThanOrEqualTo(TOTAL);
        assertThat(pool.peer.peakOfOneRoute()).isLessThanOrEqualTo(PER_ROUTE);
        assertThat(pool.figures()).isEqualTo("0 leased, " + pool.peer.open() + " idle, 0 waiting");
        pool.closeIdle(TimeValue.ZERO_MILLISECONDS);
        assertThat(pool.getRoutes()).isEmpty();
        assertThat(pool.peer.open()).isZero();
    }

    private static String anyRoute(Random random) {
        return "route " + random.nextInt(3);
    }

    private static void disturb(TestPool pool, Random random) {
        switch (random.nextInt(100)) {
            case 0 -> pool.setMaxTotal(1 + random.nextInt(TOTAL));
            case 1 -> pool.setMaxPerRoute(anyRoute(random), 1 + random.nextInt(PER_ROUTE));
            case 2 -> pool.setDefaultMaxPerRoute(1 + random.nextInt(PER_ROUTE));
            case 3 -> pool.closeIdle(TimeValue.ZERO_MILLISECONDS);
            case 4 -> pool.enumAvailable(entry -> LockSupport.parkNanos(1_000));
            default -> {}
        }
    }

    private static void borrow(TestPool pool, Random random) throws Exception {
        String route = anyRoute(random);
        String state = random.nextInt(10) == 0 ? "user " + random.nextInt(2) : null;
        Entry entry;
        if (random.nextInt(10) == 0) {
            Future<Entry> lease = pool.lease(route, state, null);
            LockSupport.parkNanos(1_000);
            if (lease.cancel(false)) {
                return;
            }
            entry = lease.get();
        } else {
            Duration timeout = random.nextInt(5) == 0 ? Duration.ofNanos(random.nextInt(300_000)) : null;
            try {
                entry = pool.leaseBlocking(route, state, timeout);
            } catch (TimeoutException e) {
                assertThat(timeout).isNotNull();
                return;
            }
        }
        assertThat(entry.getRoute()).isEqualTo(route);
        assertThat(entry.getState()).isIn(null, state);
        entry.getConnection().use(random.nextInt(4) == 0 ? () -> LockSupport.parkNanos(1_000) : () -> {});
        entry.setState(state);
        pool.release(entry, random.nextInt(20) != 0);
    }
}
