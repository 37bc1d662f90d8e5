package dev.hawser.jmh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A page under {@code docs} with parts that a benchmark writes, each between two comments that name it. */
public final class Manual {

    private final Path page;

    /** Finds the page before a long run is spent on it. */
    public Manual(String name) {
        page = Path.of("docs", name);
        if (!Files.exists(page)) {
            throw new IllegalStateException("There is no " + page + " here. Run this from the root of the repository.");
        }
    }

    /** Replaces what stands between {@code <!-- begin PART -->} and {@code <!-- end PART -->}. */
    public void replace(String part, String content) throws IOException {
        String text = Files.readString(page);
        String opening = "<!-- begin " + part + " -->\n";
        int begin = text.indexOf(opening);
        int end = text.indexOf("<!-- end " + part + " -->");
        if (begin < 0 || end < begin) {
            throw new IllegalStateException(page + " has lost the comments that mark its " + part);
        }
        Files.writeString(page, text.substring(0, begin) + opening + content + text.substring(end));
    }
}
