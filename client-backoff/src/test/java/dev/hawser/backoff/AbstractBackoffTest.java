package dev.hawser.backoff;

import static dev.hawser.backoff.Limits.OTHER;
import static dev.hawser.backoff.Limits.ROUTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hawser.api.internal.RouteTable;
import dev.hawser.testing.Await;
import dev.hawser.testing.FakeClock;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.core5.util.TimeValue;
import org.junit.jupiter.api.Test;

class AbstractBackoffTest {

    private final FakeClock clock = new FakeClock();
    private final Limits pool = new Limits(20);
    private final AIMDBackoffManager manager = new AIMDBackoffManager(pool, clock::nanoTime);

    @Test
    void refusesBadSettingsAndKeepsItsDefaults() {
        for (double factor : new double[] {0, 1, -0.5, 1.5, Double.NaN}) {
            assertThatIllegalArgumentException().isThrownBy(() -> manager.setBackoffFactor(factor));
        }
        for (TimeValue coolDown : Arrays.asList(null, TimeValue.ZERO_MILLISECONDS, TimeValue.NEG_ONE_SECOND)) {
            assertThatIllegalArgumentException().isThrownBy(() -> manager.setCoolDown(coolDown));
        }
        assertThatIllegalArgumentException().isThrownBy(() -> manager.setPerHostConnectionCap(0));
        assertThatIllegalArgumentException().isThrownBy(() -> new LinearBackoffManager(pool, 0));
        assertThatIllegalArgumentException().isThrownBy(() -> LinearBackoffManager.shedding(pool, -1));

        assertThat(manager.getBackoffFactor()).isEqualTo(0.5);
        assertThat(manager.getCoolDown()).isEqualTo(TimeValue.ofSeconds(5));
        assertThat(manager.getCap()).isEqualTo(Integer.MAX_VALUE);
        assertThat(manager.getConnPerRoute()).isSameAs(pool);
    }

    @Test
    void showsItsTimesReadOnly() {
        long backedOff = clock.nanoTime();
        manager.backOff(ROUTE);
        clock.advance(Duration.ofSeconds(6));
        manager.probe(ROUTE);

        assertThat(manager.getLastUpdate(manager.getLastRouteBackoffs(), ROUTE)).isEqualTo(backedOff);
        assertThat(manager.getLastUpdate(manager.getLastRouteProbes(), ROUTE)).isEqualTo(clock.nanoTime());
        assertThat(manager.getLastUpdate(manager.getLastRouteProbes(), OTHER)).isZero();
        assertThat(manager.getLastRouteProbes()).isUnmodifiable();
        assertThat(manager.getLastRouteBackoffs()).isUnmodifiable();
    }

    @Test
    void anIdleRouteGetsItsLimitBackAndIsForgotten() {
        manager.backOff(ROUTE);
        clock.advance(Duration.ofMinutes(4));
        manager.probe(OTHER);
        assertThat(pool.limit()).isEqualTo(10);

        clock.advance(Duration.ofMinutes(2));
        manager.probe(OTHER);
        assertThat(manager.getLastRouteBackoffs()).isEmpty();
        assertThat(pool.getRoutes()).isEmpty();
    }

    @Test
    void aLongCoolDownOutlastsTheUsualIdleTime() {
        manager.setCoolDown(TimeValue.ofHours(1));
        manager.backOff(ROUTE);
        clock.advance(Duration.ofMinutes(59));
        manager.probe(ROUTE);
        assertThat(pool.limit()).isEqualTo(10);
    }

    @Test
    void aFloodOfRoutesIsBoundedAndSparesTheOnesInUse() {
        for (int port = 1000; port < 26_000; port++) {
            clock.advance(Duration.ofMillis(1));
            manager.backOff(Limits.route(port));
            manager.backOff(ROUTE);
        }
        assertThat(manager.getLastRouteBackoffs()).hasSizeLessThanOrEqualTo(RouteTable.MAX_ROUTES);
        assertThat(pool.getRoutes()).hasSizeLessThanOrEqualTo(RouteTable.MAX_ROUTES);
        assertThat(pool.limit()).isOne();
    }

    @Test
    void failuresThatArriveDuringAnAdjustmentNeitherWaitNorAdjust() throws Exception {
        var inHook = new CountDownLatch(1);
        var proceed = new CountDownLatch(1);
        var slow = new AbstractBackoff(pool, clock::nanoTime) {
            @Override
            protected int getBackedOffPoolSize(int current) {
                inHook.countDown();
                Await.until("the other failures", proceed);
                return current - 1;
            }
        };
        var first = CompletableFuture.runAsync(() -> slow.backOff(ROUTE));
        Await.until("the first failure", inHook);
        slow.backOff(ROUTE);
        proceed.countDown();
        first.get();
        slow.backOff(ROUTE);

        assertThat(pool.limit()).isEqualTo(19);
    }

    @Test
    void aHookThatThrowsOrReturnsZeroDoesNoHarm() {
        var calls = new AtomicInteger();
        var faulty = new AbstractBackoff(pool, clock::nanoTime) {
            @Override
            protected int getBackedOffPoolSize(int current) {
                if (calls.incrementAndGet() == 1) {
                    throw new IllegalStateException("hook");
                }
                return 0;
            }
        };
        assertThatIllegalStateException().isThrownBy(() -> faulty.backOff(ROUTE));
        faulty.backOff(ROUTE);
        assertThat(pool.limit()).isOne();
    }
}
