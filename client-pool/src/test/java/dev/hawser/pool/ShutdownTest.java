package dev.hawser.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.pool.TestPool.Entry;
import dev.hawser.testing.LeakCheck;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(LeakCheck.class)
class ShutdownTest {

    private final TestPool pool = new TestPool(1, 3);

    @Test
    void shutdownClosesEverythingAndFailsWaiters() {
        Entry leased = pool.take("a");
        pool.idle("b", null);
        Recorder callback = new Recorder();
        Future<Entry> queued = pool.lease("a", null, callback);
        Background<Entry> blocked = Background.blocked(() -> pool.await("a"));

        pool.shutdown();
        pool.shutdown();
        pool.release(leased, true);

        assertThat(pool.isShutdown()).isTrue();
        assertThat(pool.peer.open()).isZero();
        assertThatThrownBy(queued::get).hasCauseInstanceOf(IllegalStateException.class);
        assertThatThrownBy(blocked::result).hasCauseInstanceOf(IllegalStateException.class);
        assertThat(callback.events).singleElement().isInstanceOf(IllegalStateException.class);
        assertThat(pool.getRoutes()).isEmpty();
        assertThat(pool.tryLease("b", null)).isNull();
        assertThatIllegalStateException().isThrownBy(() -> pool.ask("b").get()).withMessageContaining("shut down");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLeaseThatIsUnderWayFailsAndLeavesNoConnection(boolean reuse) {
        if (reuse) {
            pool.idle("a", null);
        }
        pool.onReuse = entry -> pool.shutdown();
        pool.peer.beforeConnect = pool::shutdown;

        assertThatThrownBy(pool.ask("a")::get).hasCauseInstanceOf(IllegalStateException.class);
        assertThat(pool.peer.open()).isZero();
        assertThat(pool.getRoutes()).isEmpty();
    }
}
