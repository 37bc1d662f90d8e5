package dev.hawser.stress.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hc.core5.util.Args;

/** Runs Jazzer on each target in turn, keeping corpora and failing inputs in the working directory. */
public final class Fuzzer {
    private static final String TARGET_PROPERTY = "hawser.fuzz.target";
    private static final Target TARGET = Target.valueOf(System.getProperty(TARGET_PROPERTY, Target.URL.name()));

    /** Keeps inputs below every size limit of the parsers, which the oracles therefore need not model. */
    private static final int LONGEST_INPUT = 400;

    private Fuzzer() {}

    /** Takes the seconds for each target, and "all" or names of {@link Target} joined by commas. */
    public static void main(String[] args) throws IOException, InterruptedException {
        int seconds = Args.positive(Integer.parseInt(args[0]), "fuzz.seconds");
        List<Target> targets = args[1].equals("all")
                ? List.of(Target.values())
                : Stream.of(args[1].split(",")).map(Target::valueOf).toList();
        boolean passed = true;
        for (Target target : targets) {
            passed &= fuzz(target, seconds);
        }
        System.exit(passed ? 0 : 1);
    }

    /** Jazzer calls this before its clock starts, so that loading and instrumenting classes is not taken off the time. */
    public static void fuzzerInitialize() {
        TARGET.seeds().forEach(TARGET::check);
    }

    /** Jazzer's entry point. */
    public static void fuzzerTestOneInput(byte[] input) {
        TARGET.check(input);
    }

    private static boolean fuzz(Target target, int seconds) throws IOException, InterruptedException {
        Path corpus = Files.createDirectories(Path.of(target.name()));
        for (byte[] seed : target.seeds()) {
            Files.write(corpus.resolve("seed" + Arrays.hashCode(seed)), seed);
        }
        Path log = Path.of(target + ".log").toAbsolutePath();
        Process jazzer = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:+UseSerialGC",
                        "-XX:+EnableDynamicAgentLoading",
                        "-D" + TARGET_PROPERTY + '=' + target,
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + Fuzzer.class.getName(),
                        "--instrumentation_includes=dev.hawser.**",
                        "--custom_hook_includes=dev.hawser.**",
                        // It would report the one loopback connection that the response targets set up.
                        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.ServerSideRequestForgery",
                        "-max_total_time=" + seconds,
                        "-max_len=" + LONGEST_INPUT,
                        "-timeout=60",
                        "-artifact_prefix=" + target + '-',
                        corpus.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        boolean passed = jazzer.waitFor(seconds + 180L, TimeUnit.SECONDS) && jazzer.exitValue() == 0;
        jazzer.destroyForcibly();
        List<String> lines = Files.readAllLines(log, ISO_8859_1);
        System.out.println(target + ": " + (passed ? lines.get(lines.size() - 1) : "FAILED, see " + log));
        return passed;
    }
}
