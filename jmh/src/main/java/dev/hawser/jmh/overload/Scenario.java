package dev.hawser.jmh.overload;

import java.time.Duration;

/** The server, the load and the timetable. The phases are full capacity, half, full again, and a total outage. */
record Scenario(int phaseSeconds, int outageSeconds) {

    static final Scenario FULL = new Scenario(15, 10);
    static final Scenario QUICK = new Scenario(1, 1);

    static final int WORKERS = 16;
    static final int QUEUE = 8;
    static final Duration MEAN_WORK = Duration.ofMillis(160);

    /** Requests a second that all the workers can serve. */
    static final int CAPACITY = (int) Duration.ofSeconds(WORKERS).dividedBy(MEAN_WORK);

    static final int OFFERED = 4 * CAPACITY;

    /** An answer that takes longer is of no use to its caller. It leaves room for a retry after one second. */
    static final Duration USEFUL = Duration.ofSeconds(2);

    static final int POOL_SIZE = 64;
    static final Duration LEASE_TIMEOUT = Duration.ofMillis(100);
    static final Duration IO_TIMEOUT = Duration.ofSeconds(5);

    int restoredAt() {
        return 2 * phaseSeconds;
    }

    int outageAt() {
        return 3 * phaseSeconds;
    }

    int seconds() {
        return outageAt() + outageSeconds;
    }

    int workers(int second) {
        if (second >= outageAt()) {
            return 0;
        }
        return second / phaseSeconds == 1 ? WORKERS / 2 : WORKERS;
    }

    int capacity(int second) {
        return CAPACITY * workers(second) / WORKERS;
    }
}
