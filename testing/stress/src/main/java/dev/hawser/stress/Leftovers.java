package dev.hawser.stress;

import dev.hawser.testing.Await;
import java.io.File;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.pool.ConnPoolStats;

/** Reports the leases, descriptors (on Linux) and threads that a soak leaves behind. It sees the whole JVM. */
final class Leftovers implements AutoCloseable {
    private static final Path DESCRIPTORS = Path.of("/proc/self/fd");

    private final Report report;
    private final Duration grace;
    private final Set<Thread> threadsBefore = threads();
    private final Set<String> descriptorsBefore;
    private final Logger log = Logger.getLogger("dev.hawser");

    /** The client reclaims a lost lease once the collector finds it, and then only its warning tells of the leak. */
    private final Handler warnings = new Handler() {
        @Override
        public void publish(LogRecord entry) {
            if (entry.getLevel().intValue() >= Level.WARNING.intValue()) {
                report.add(Violation.LEAKED_LEASE, entry.getMessage());
            }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    Leftovers(Report report, Duration grace) throws IOException {
        this.report = report;
        this.grace = grace;
        // With its first channel the JDK opens a socket of its own, and keeps it.
        SocketChannel.open().close();
        descriptorsBefore = descriptors();
        log.addHandler(warnings);
    }

    /** To be called when the last call has ended, and before the pool is shut down. */
    void checkLeases(ConnPoolStats<?> pool) {
        expectNone(
                Violation.LEAKED_LEASE,
                () -> Stream.of(pool.getTotalStats()).filter(stats -> stats.getLeased() + stats.getPending() > 0));
    }

    @Override
    public void close() {
        expectNone(Violation.LEAKED_THREAD, () -> threads().stream().filter(t -> !threadsBefore.contains(t)));
        expectNone(
                Violation.LEAKED_DESCRIPTOR, () -> descriptors().stream().filter(d -> !descriptorsBefore.contains(d)));
        log.removeHandler(warnings);
    }

    private void expectNone(Violation violation, Supplier<Stream<?>> leaks) {
        try {
            Await.until("nothing is left", grace, () -> leaks.get().findAny().isEmpty());
        } catch (AssertionError some) {
            leaks.get().forEach(leak -> report.add(violation, leak.toString()));
        }
    }

    /** Leaves out the JVM's own threads, which are in other groups. */
    private static Set<Thread> threads() {
        ThreadGroup ours = Thread.currentThread().getThreadGroup();
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> ours.parentOf(thread.getThreadGroup())
                        || thread.getName().startsWith("hawser"))
                .collect(Collectors.toSet());
    }

    /** Leaves out files, since class loaders open them as they go. */
    private static Set<String> descriptors() {
        var open = new HashSet<String>();
        for (File descriptor : Objects.requireNonNullElse(DESCRIPTORS.toFile().listFiles(), new File[0])) {
            try {
                Path target = Files.readSymbolicLink(descriptor.toPath());
                if (!target.isAbsolute()) {
                    open.add(descriptor.getName() + " -> " + target);
                }
            } catch (IOException closedMeanwhile) {
                // So it is no leak.
            }
        }
        return open;
    }
}
