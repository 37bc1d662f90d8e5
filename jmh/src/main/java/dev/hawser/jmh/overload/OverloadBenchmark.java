package dev.hawser.jmh.overload;

import dev.hawser.jmh.Manual;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Phaser;

/**
 * Runs every contender and writes the table and the chart into {@code docs}. It fails if the recommended set misses a
 * target. With {@code --quick} it only checks in a few seconds that everything runs, and writes to {@code jmh/target}.
 */
public final class OverloadBenchmark {

    /** The work is waiting and not computing, so a few contenders can run at once without slowing each other. */
    private static final int SIDE_BY_SIDE = 3;

    private OverloadBenchmark() {}

    /** Runs from the root of the repository. */
    public static void main(String[] args) throws Exception {
        boolean quick = List.of(args).equals(List.of("--quick"));
        if (!quick && args.length > 0) {
            throw new IllegalArgumentException("Usage, from the root of the repository: OverloadBenchmark [--quick]");
        }
        var manual = new Manual("resilience.md");
        for (Contender contender : Contender.all()) {
            Run.check(contender);
        }
        // In a full run, the quick one warms up the JVM.
        List<Result> results = runAll(Scenario.QUICK);
        if (!quick) {
            results = runAll(Scenario.FULL);
        }

        String report = Result.table(results) + "\n" + conditions(results);
        System.out.print(report);
        Path folder = Files.createDirectories(quick ? Path.of("jmh", "target") : Path.of("docs"));
        Files.writeString(folder.resolve("overload.svg"), Chart.draw(results));
        if (quick) {
            Files.writeString(folder.resolve("overload.md"), report);
        } else {
            manual.replace("overload results", report);
        }

        if (!quick && !results.get(0).meetsTargets()) {
            throw new IllegalStateException("The recommended set missed a target");
        }
    }

    private static List<Result> runAll(Scenario scenario) throws InterruptedException, ExecutionException {
        List<Contender> contenders = Contender.all();
        int batches = (contenders.size() + SIDE_BY_SIDE - 1) / SIDE_BY_SIDE;
        var results = new Result[contenders.size()];
        for (int batch = 0; batch < batches; batch++) {
            // Neighbours in the list go to different batches, so that the costliest clients do not run together.
            Map<Integer, FutureTask<Result>> runs = new HashMap<>();
            var ready = new Phaser(1);
            for (int i = batch; i < contenders.size(); i += batches) {
                Contender contender = contenders.get(i);
                ready.register();
                var run = new FutureTask<>(() -> Run.of(contender, scenario, ready));
                runs.put(i, run);
                new Thread(run, contender.name()).start();
            }
            ready.arriveAndDeregister();
            for (Map.Entry<Integer, FutureTask<Result>> run : runs.entrySet()) {
                results[run.getKey()] = run.getValue().get();
            }
        }
        return List.of(results);
    }

    private static String conditions(List<Result> results) {
        long lag = results.stream()
                .mapToLong(result -> result.timeline().lag(0.99).toMillis())
                .max()
                .orElse(0);
        return "Measured on %s %s with %d processors and Java %s. In every run, 99%% of calls began within %d ms of when they were due.\n"
                .formatted(
                        System.getProperty("os.name"),
                        System.getProperty("os.arch"),
                        Runtime.getRuntime().availableProcessors(),
                        System.getProperty("java.version"),
                        lag + 1);
    }
}
