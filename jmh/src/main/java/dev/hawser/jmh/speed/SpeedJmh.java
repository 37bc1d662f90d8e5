package dev.hawser.jmh.speed;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One entrant's work in one row under JMH, for its profilers. JMH's {@code -t} sets the threads. */
@State(Scope.Benchmark)
@Fork(1)
@Warmup(iterations = 15, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH fills the fields in
public class SpeedJmh {

    /** The row, as {@code --rows} names it. */
    @Param("chain")
    public String row;

    /** The entrant's line within the row, from 0 for Hawser. */
    @Param("0")
    public int entrant;

    private Server server;
    private Workload workload;

    /** For JMH. */
    public SpeedJmh() {}

    /** What each thread has of its own. */
    @State(Scope.Thread)
    public static class Caller {
        final byte[] buffer = new byte[Workload.BUFFER];
        long turn;

        /** For JMH. */
        public Caller() {}
    }

    /** Starts nginx and the client. */
    @Setup
    public void start() throws Exception {
        Row chosen = Row.withId(row);
        server = new Server();
        server.trust().forEach(System::setProperty);
        workload = Workloads.of(chosen, chosen.entrants.get(entrant), server.site());
    }

    /** Does the work once. */
    @Benchmark
    public void call(Caller caller) throws Exception {
        workload.operation().run(caller.turn++, caller.buffer);
    }

    /** Stops the client and nginx. */
    @TearDown
    public void stop() throws Exception {
        try (Server running = server) {
            workload.resources().close();
        }
    }
}
