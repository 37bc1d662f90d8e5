package dev.hawser.pool;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.jetbrains.lincheck.datastructures.verifier.EpsilonVerifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Lincheck repeats each {@link Race}, switching threads at other reads and writes each time, in a seeded order. For a
 * deeper search, raise {@code -Dinterleavings}.
 */
public class InterleavingTest {

    private static final int INTERLEAVINGS = Integer.getInteger("interleavings", 100);

    /** One test for all races, because Lincheck takes seconds to instrument the JVM. */
    @Test
    @Timeout(600)
    void invariantsHoldInEveryRace() throws Exception {
        ModelCheckingOptions options = new ModelCheckingOptions()
                .addGuarantee(
                        forClasses(InterleavingTest::isConfined).allMethods().ignore())
                .addGuarantee(forClasses(Run.class.getName()).methods("alone").ignore())
                .addGuarantee(forClasses(
                                ConcurrentHashMap.class.getName(), CountDownLatch.class.getName(), Peer.class.getName())
                        .allMethods()
                        .treatAsAtomic())
                .iterations(0)
                .invocationsPerIteration(INTERLEAVINGS)
                .minimizeFailedScenario(false)
                .verifier(EpsilonVerifier.class);
        List<List<Actor>> threads = List.of(List.of(step("first")), List.of(step("second")));
        for (String name : new TreeSet<>(Race.BY_NAME.keySet())) {
            Actor setUp = new Actor(Run.class.getMethod("setUp", String.class), List.of(name));
            options.addCustomScenario(new ExecutionScenario(List.of(setUp), threads, List.of(), step("check")));
        }
        options.check(Run.class);
    }

    /** The pool uses plain collections under a lock or on one thread, so a switch inside them shows nothing new. */
    private static boolean isConfined(String className) {
        return className.startsWith("java.util.")
                && !className.startsWith("java.util.concurrent.")
                && !className.startsWith("java.util.function.");
    }

    private static Actor step(String name) throws NoSuchMethodException {
        return new Actor(Run.class.getMethod(name), List.of());
    }

    /** One interleaving. Lincheck takes a step's exception for its result, so failures are kept for the check. */
    public static final class Run {
        private Race race;
        private Throwable failure;

        public void setUp(String name) {
            Supplier<Race> setUp = Race.BY_NAME.get(name);
            alone(() -> race = setUp.get());
        }

        public void first() {
            attempt(race.first);
        }

        public void second() {
            attempt(race.second);
        }

        @Validate
        public void check() {
            alone(() -> race.check.run());
            if (failure != null) {
                throw new AssertionError(failure);
            }
        }

        /** Runs what no other thread can disturb, unobserved by Lincheck and so much faster. */
        private void alone(Race.Action action) {
            if (failure == null) {
                attempt(action);
            }
        }

        private void attempt(Race.Action action) {
            try {
                action.run();
            } catch (Exception | AssertionError e) {
                failure = e;
            }
        }
    }
}
