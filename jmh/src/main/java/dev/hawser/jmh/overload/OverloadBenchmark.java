package dev.hawser.jmh.overload;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Runs every contender and writes the table and the chart into {@code docs}. It fails if the recommended set misses a
 * target. With {@code --quick} it only checks in a few seconds that everything runs, and writes to {@code jmh/target}.
 */
public final class OverloadBenchmark {

    /** The work is waiting and not computing, so a few contenders can run at once without slowing each other. */
    private static final int SIDE_BY_SIDE = 3;

    private static final String BEGIN = "<!-- begin overload results -->\n";
    private static final String END = "<!-- end overload results -->\n";

    private OverloadBenchmark() {}

    /** Runs from the root of the repository. */
    public static void main(String[] args) throws Exception {
        boolean quick = List.of(args).equals(List.of("--quick"));
        Path manual = Path.of("docs", "resilience.md");
        if ((!quick && args.length > 0) || !Files.exists(manual)) {
            throw new IllegalArgumentException("Usage, from the root of the repository: OverloadBenchmark [--quick]");
        }
        // In a full run, the quick one warms up the JVM.
        List<Result> results = runAll(Scenario.QUICK);
        if (!quick) {
            results = runAll(Scenario.FULL);
        }

        String report = Result.table(results) + "\n" + machine();
        System.out.print(report);
        Path folder = Files.createDirectories(quick ? Path.of("jmh", "target") : Path.of("docs"));
        Files.writeString(folder.resolve("overload.svg"), Chart.draw(results));
        if (quick) {
            Files.writeString(folder.resolve("overload.md"), report);
        } else {
            Files.writeString(manual, replaceResults(Files.readString(manual), report));
        }

        if (results.stream().anyMatch(result -> result.goodput() == 0)) {
            throw new IllegalStateException("A contender never got an answer");
        }
        if (!quick && !results.get(0).meetsTargets()) {
            throw new IllegalStateException("The recommended set missed a target");
        }
    }

    private static List<Result> runAll(Scenario scenario) throws InterruptedException, ExecutionException {
        List<Callable<Result>> runs = Contender.all().stream()
                .<Callable<Result>>map(contender -> () -> Run.of(contender, scenario))
                .toList();
        ExecutorService lanes = Executors.newFixedThreadPool(SIDE_BY_SIDE);
        try {
            List<Result> results = new ArrayList<>();
            for (Future<Result> run : lanes.invokeAll(runs)) {
                results.add(run.get());
            }
            return results;
        } finally {
            lanes.shutdown();
        }
    }

    private static String machine() {
        return "Measured on %s %s with %d processors and Java %s.\n"
                .formatted(
                        System.getProperty("os.name"),
                        System.getProperty("os.arch"),
                        Runtime.getRuntime().availableProcessors(),
                        System.getProperty("java.version"));
    }

    private static String replaceResults(String page, String report) {
        int begin = page.indexOf(BEGIN);
        int end = page.indexOf(END);
        if (begin < 0 || end < begin) {
            throw new IllegalStateException("docs/resilience.md has lost the comments that mark its results");
        }
        return page.substring(0, begin) + BEGIN + report + page.substring(end);
    }
}
