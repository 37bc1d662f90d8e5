package dev.hawser.jmh.speed;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes numbers for people, to three significant digits. */
final class Figures {

    private Figures() {}

    static String times(double ratio) {
        return String.format(Locale.ROOT, "%.2f×", ratio);
    }

    static String ratio(Spread ratio) {
        return String.format(Locale.ROOT, "%.2f× (%.2f–%.2f)", ratio.median(), ratio.lowest(), ratio.highest());
    }

    static String bytes(double bytes) {
        return scaled((double) Math.round(bytes), " B", " KB", " MB");
    }

    static String time(double nanos) {
        return scaled(nanos, " ns", " µs", " ms", " s");
    }

    /** Returns the speed in the unit that suits the row. */
    static String speed(Row row, double perSecond) {
        if (row == Row.STARTUP) {
            return time(1e9 / perSecond);
        }
        return row.isBulk()
                ? scaled(perSecond * Site.LARGE, " B/s", " KB/s", " MB/s", " GB/s")
                : scaled(perSecond, "/s", "k/s", "M/s");
    }

    private static String scaled(double value, String... units) {
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
        int unit = 0;
        for (; unit < units.length - 1 && rounded.doubleValue() >= 1000; unit++) {
            rounded = rounded.movePointLeft(3);
        }
        return rounded.stripTrailingZeros().toPlainString() + units[unit];
    }
}
