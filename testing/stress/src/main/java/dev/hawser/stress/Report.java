package dev.hawser.stress;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;

/** What a soak has seen so far. Thread-safe. */
final class Report {
    private static final int EXAMPLES = 3;

    private final Map<String, LongAdder> outcomes = new ConcurrentHashMap<>();
    private final Map<Violation, AtomicInteger> violations = new ConcurrentHashMap<>();
    private final Queue<String> examples = new ConcurrentLinkedQueue<>();
    private final LongAccumulator worstOverrun = new LongAccumulator(Math::max, 0);
    private volatile int connections;

    void connections(int count) {
        connections = count;
    }

    void count(String outcome) {
        outcomes.computeIfAbsent(outcome, key -> new LongAdder()).increment();
    }

    void overran(Duration overrun) {
        worstOverrun.accumulate(overrun.toMillis());
    }

    void add(Violation violation, String detail) {
        if (violations.computeIfAbsent(violation, key -> new AtomicInteger()).incrementAndGet() <= EXAMPLES) {
            examples.add(violation + ": " + detail);
        }
    }

    Set<Violation> violations() {
        return Set.copyOf(violations.keySet());
    }

    Set<String> outcomes() {
        return Set.copyOf(outcomes.keySet());
    }

    @Override
    public String toString() {
        var text = new StringBuilder("Outcomes\n");
        new TreeMap<>(outcomes).forEach((outcome, count) -> text.append(row(count, outcome)));
        text.append("Violations\n");
        for (Violation violation : Violation.values()) {
            text.append(row(violations.getOrDefault(violation, new AtomicInteger()), violation));
        }
        text.append("Connections: ").append(connections).append('\n');
        text.append("Worst overrun of a call timeout: ").append(worstOverrun).append(" ms\n");
        return text + String.join("\n", examples);
    }

    private static String row(Number count, Object label) {
        return String.format(Locale.ROOT, "%,11d  %s%n", count.longValue(), label);
    }
}
