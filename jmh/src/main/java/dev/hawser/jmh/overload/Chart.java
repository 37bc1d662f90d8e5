package dev.hawser.jmh.overload;

import dev.hawser.jmh.Svg;
import dev.hawser.jmh.overload.Timeline.Series;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Draws the runs as an SVG grid: a row for each client, with its limit, its goodput and its rejections over time. */
final class Chart {

    private static final int LEFT = 190;
    private static final int TOP = 64;
    private static final int WIDTH = 230;
    private static final int HEIGHT = 58;
    private static final int COLUMN = WIDTH + 46;
    private static final int ROW = HEIGHT + 18;

    private final Svg svg;
    private final Scenario scenario;
    private final int bottom;

    private Chart(Scenario scenario, int rows) {
        this.scenario = scenario;
        bottom = TOP + rows * ROW;
        svg = new Svg(
                LEFT + 3 * COLUMN,
                bottom + 30,
                "Connection limit, goodput and rejections of each client under overload");
    }

    static String draw(List<Result> results) {
        return new Chart(results.get(0).scenario(), results.size()).grid(results);
    }

    private String grid(List<Result> results) {
        heading(0, "Connection limit", "dashed: workers plus queue");
        heading(1, "Goodput, calls a second", "dashed: capacity");
        heading(2, "Rejections a second", "dashed: calls offered");

        int mostLimit = results.stream()
                .flatMap(result -> result.timeline().limits().stream())
                .reduce(Scenario.POOL_SIZE, Math::max);
        int mostRejected = results.stream()
                .flatMap(result -> series(result, Series.REJECTED).stream())
                .reduce(Scenario.OFFERED, Math::max);
        List<Integer> room =
                perSecond(second -> scenario.workers(second) == 0 ? 0 : scenario.workers(second) + Scenario.QUEUE);
        for (int row = 0; row < results.size(); row++) {
            Result result = results.get(row);
            svg.add("<text x='8' y='%d' font-size='12'>%s</text>", TOP + row * ROW + HEIGHT / 2 + 4, result.name());
            panel(row, 0, roundUp(mostLimit, 10), room, result.timeline().limits(), "#1f6fb2");
            panel(
                    row,
                    1,
                    Scenario.CAPACITY * 5 / 4,
                    perSecond(scenario::capacity),
                    series(result, Series.GOODPUT),
                    "#1b8a5a");
            panel(
                    row,
                    2,
                    roundUp(mostRejected, 100),
                    List.of(Scenario.OFFERED),
                    series(result, Series.REJECTED),
                    "#c8452f");
        }
        for (int column = 0; column < 3; column++) {
            timeAxis(left(column), bottom);
        }
        return svg.finish();
    }

    private void heading(int column, String title, String legend) {
        svg.add("<text x='%d' y='24' font-size='14' font-weight='bold'>%s</text>", left(column), title);
        svg.add("<text x='%d' y='42' fill='#666'>%s</text>", left(column), legend);
    }

    private void panel(int row, int column, int top, List<Integer> reference, List<Integer> values, String colour) {
        svg.add("<g transform='translate(%d %d)'>", left(column), TOP + row * ROW);
        svg.add("<rect width='%d' height='%d' fill='#f6f6f6'/>", WIDTH, HEIGHT);
        shade(scenario.phaseSeconds(), scenario.restoredAt());
        shade(scenario.outageAt(), scenario.seconds());
        svg.add("<text x='-4' y='8' text-anchor='end' fill='#666' font-size='9'>%d</text>", top);
        svg.add("<text x='-4' y='%d' text-anchor='end' fill='#666' font-size='9'>0</text>", HEIGHT);
        svg.add("<path d='%s' fill='none' stroke='#777' stroke-dasharray='3 2'/>", steps(reference, top));
        if (values.isEmpty()) {
            svg.add("<text x='6' y='16' fill='#666'>no limit</text>");
        } else {
            svg.add("<path d='%s' fill='none' stroke='%s' stroke-width='1.5'/>", steps(values, top), colour);
        }
        svg.add("</g>");
    }

    private void shade(int from, int to) {
        svg.add("<rect x='%d' width='%d' height='%d' fill='#e9e9e9'/>", x(from), x(to) - x(from), HEIGHT);
    }

    private void timeAxis(int left, int y) {
        int[] edges = {0, scenario.phaseSeconds(), scenario.restoredAt(), scenario.outageAt(), scenario.seconds()};
        List<String> phases = List.of("full", "halved", "restored", "outage");
        for (int i = 0; i < edges.length; i++) {
            svg.add(
                    "<text x='%d' y='%d' text-anchor='middle' font-size='10'>%d s</text>",
                    left + x(edges[i]), y - 4, edges[i]);
            if (i < phases.size()) {
                int middle = left + (x(edges[i]) + x(edges[i + 1])) / 2;
                svg.add(
                        "<text x='%d' y='%d' text-anchor='middle' fill='#666'>%s</text>",
                        middle, y + 14, phases.get(i));
            }
        }
    }

    /** Returns a path that spreads the values evenly over the panel's width, each held until the next. */
    private static String steps(List<Integer> values, int top) {
        var path = new StringBuilder();
        for (int i = 0; i < values.size(); i++) {
            if (i == 0 || !values.get(i).equals(values.get(i - 1))) {
                double x = (double) WIDTH * i / values.size();
                double y = HEIGHT - (double) HEIGHT * values.get(i) / top;
                path.append(String.format(Locale.ROOT, i == 0 ? "M%.1f %.1f" : "H%.1fV%.1f", x, y));
            }
        }
        return path + "H" + WIDTH;
    }

    private List<Integer> series(Result result, Series series) {
        return perSecond(second -> result.timeline().get(series, second));
    }

    private List<Integer> perSecond(IntUnaryOperator value) {
        return IntStream.range(0, scenario.seconds()).map(value).boxed().toList();
    }

    private int x(int second) {
        return WIDTH * second / scenario.seconds();
    }

    private static int left(int column) {
        return LEFT + 30 + column * COLUMN;
    }

    private static int roundUp(int value, int unit) {
        return (value + unit - 1) / unit * unit;
    }
}
