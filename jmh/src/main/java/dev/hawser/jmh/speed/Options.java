package dev.hawser.jmh.speed;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the command line asks for.
 *
 * @param warmUp the longest that a JVM may take to warm up
 * @param publishes whether the results go into the manual, which only those of a full run do
 */
record Options(
        List<Row> rows, int rounds, Duration round, Duration warmUp, List<String> jvmOptions, boolean publishes) {

    static final String USAGE =
            "Options: [--quick] [--rows=get,post] [--rounds=N] [--round-ms=N] [--warm-up-ms=N] [--jvm=OPTION]...";

    static Options parse(String... args) {
        List<Row> rows = List.of(Row.values());
        int rounds = 15;
        int roundMillis = 500;
        int warmUpMillis = 20_000;
        var jvmOptions = new ArrayList<String>();
        for (String arg : args) {
            String[] parts = arg.split("=", 2);
            String value = parts.length > 1 ? parts[1] : "";
            switch (parts[0]) {
                case "--quick" -> {
                    rounds = 1;
                    roundMillis = 100;
                    warmUpMillis = 0;
                }
                case "--rows" ->
                    rows = Stream.of(value.split(",")).map(Row::withId).toList();
                case "--rounds" -> rounds = atLeast(1, arg, value);
                case "--round-ms" -> roundMillis = atLeast(1, arg, value);
                case "--warm-up-ms" -> warmUpMillis = atLeast(0, arg, value);
                case "--jvm" -> jvmOptions.add(value);
                default -> throw new IllegalArgumentException("Unknown option " + arg + ". " + USAGE);
            }
        }
        return new Options(
                rows,
                rounds,
                Duration.ofMillis(roundMillis),
                Duration.ofMillis(warmUpMillis),
                List.copyOf(jvmOptions),
                args.length == 0);
    }

    private static int atLeast(int least, String arg, String digits) {
        if (!digits.matches("\\d{1,9}") || Integer.parseInt(digits) < least) {
            throw new IllegalArgumentException(arg + " needs a whole number from " + least + " up");
        }
        return Integer.parseInt(digits);
    }
}
