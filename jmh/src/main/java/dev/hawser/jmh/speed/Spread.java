package dev.hawser.jmh.speed;

import java.util.stream.DoubleStream;

/** The median of some rounds, with the lowest and the highest. */
record Spread(double median, double lowest, double highest) {

    static Spread of(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        int last = sorted.length - 1;
        return new Spread((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
    }
}
