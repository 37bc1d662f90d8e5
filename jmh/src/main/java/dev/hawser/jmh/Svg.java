package dev.hawser.jmh;

import java.util.Locale;

/** An SVG picture on white, written an element at a time. Not thread-safe. */
public final class Svg {

    private final StringBuilder text = new StringBuilder();

    /** Starts a picture. The title is what a screen reader says for it. */
    public Svg(int width, int height, String title) {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='11' fill='#333'>",
                width, height);
        add("<title>%s</title>", title);
        add("<rect width='%d' height='%d' fill='white'/>", width, height);
    }

    /** Adds a line of markup. */
    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be this module's only use of Error Prone's jar
    public void add(String format, Object... values) {
        text.append(String.format(Locale.ROOT, format, values)).append('\n');
    }

    /** Returns the whole document. */
    public String finish() {
        return text + "</svg>\n";
    }
}
