package dev.hawser.protocol.cookie;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.hawser.api.cookie.Cookie;
import java.lang.management.ManagementFactory;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BasicCookieStoreTest {

    private Instant now = Instant.parse("2020-01-01T00:00:00Z");
    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);

    private static Cookie.Builder cookie(String name, String domain) {
        return Cookie.builder(name, "1", domain);
    }

    private static List<String> names(List<Cookie> cookies) {
        return cookies.stream().map(Cookie::getName).toList();
    }

    @Test
    void aReplacementKeepsItsPlaceAndAnExpiredOneDeletes() {
        var store = new BasicCookieStore(clock);
        store.addCookie(cookie("a", "x.test").build());
        store.addCookie(cookie("b", "x.test").build());
        store.addCookie(Cookie.builder("a", "2", "x.test").build());
        assertThat(store.getCookies()).extracting(Cookie::getValue).containsExactly("2", "1");

        store.addCookie(cookie("a", "x.test").setExpiry(now).build());
        store.addCookie(cookie("b", "x.test").setExpiry(now).build());
        assertThat(store.isEmpty()).isTrue();
    }

    @Test
    void expiredCookiesAreHiddenAndMakeRoomFirst() {
        var store = new BasicCookieStore(clock, 2, 2);
        store.addCookie(cookie("lasting", "x.test").build());
        store.addCookie(cookie("brief", "y.test").setExpiry(now.plusSeconds(5)).build());
        assertThat(store.getCookies("y.test")).hasSize(1);

        now = now.plusSeconds(5);
        assertThat(store.getCookies("y.test")).isEmpty();
        store.addCookie(cookie("new", "z.test").build());
        assertThat(names(store.getCookies())).containsExactly("lasting", "new");
    }

    @Test
    void aFloodedDomainKeepsItsSecureCookiesAndSparesOtherDomains() {
        var store = new BasicCookieStore(clock, 3, 10);
        store.addCookie(cookie("other", "y.test").build());
        store.addCookie(cookie("session", "x.test").setSecure(true).build());
        IntStream.range(0, 100)
                .forEach(i -> store.addCookie(cookie("c" + i, "x.test").build()));

        assertThat(names(store.getCookies())).containsExactly("other", "session", "c98", "c99");
    }

    @Test
    void aFullStoreKeepsWhatIsInUse() {
        var store = new BasicCookieStore(clock, 3, 10);
        store.addCookie(cookie("session", "x.test").build());
        for (int i = 0; i < 100; i++) {
            assertThat(store.getCookies("x.test")).hasSize(1);
            store.addCookie(cookie("c", i + ".test").build());
        }
        assertThat(store.getCookies()).hasSize(10);
    }

    @Test
    void readersNeverMissACookieThatIsBeingReplaced() throws InterruptedException {
        var store = new BasicCookieStore(clock);
        store.addCookie(cookie("a", "x.test").build());
        var writer = new Thread(() -> IntStream.range(0, 20_000)
                .forEach(i -> store.addCookie(cookie("a", "x.test").build())));
        writer.start();
        do {
            assertThat(store.getCookies("www.x.test")).hasSize(1);
        } while (writer.isAlive());
        writer.join();
    }

    /** Bytes allocated stand in for time: a copy or a filter of the whole store would show in them. */
    @Test
    void costIsFlatAtTenTimesTheCookiesOnOtherDomains() {
        long small = bytesToSetAndFind(2_000);

        assertThat(bytesToSetAndFind(20_000)).isLessThan(small * 3 / 2);
    }

    private long bytesToSetAndFind(int others) {
        var store = new BasicCookieStore(clock, 10, others);
        for (int i = 0; i < others; i++) {
            store.addCookie(
                    cookie("c", i + ".test").setExpiry(now.plusSeconds(i + 1)).build());
        }
        Cookie session = cookie("session", "x.test").build();
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long start = threads.getCurrentThreadAllocatedBytes();
        int found = 0;
        for (int i = 0; i < 2_000; i++) {
            store.addCookie(session);
            found += store.getCookies("www.x.test").size();
        }
        long bytes = threads.getCurrentThreadAllocatedBytes() - start;
        assertThat(found).isEqualTo(2_000);
        return bytes;
    }
}
