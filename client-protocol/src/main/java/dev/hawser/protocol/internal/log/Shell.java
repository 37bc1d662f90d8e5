package dev.hawser.protocol.internal.log;

import java.util.regex.Pattern;

/**
 * Quotes for POSIX sh. The input has a character for each byte, and the output is one line of printable ASCII, so that
 * neither the log's encoding nor the terminal can change it.
 */
final class Shell {

    private static final Pattern PLAIN_WORD = Pattern.compile("[0-9A-Za-z_.:/-]+");

    private Shell() {}

    static boolean isPrintable(String octets) {
        return octets.chars().allMatch(c -> c >= ' ' && c < 0x7f);
    }

    /** Returns one word. It cannot carry a NUL or a final newline. */
    static String quote(String octets) {
        if (PLAIN_WORD.matcher(octets).matches()) {
            return octets;
        }
        return isPrintable(octets) ? "'" + octets.replace("'", "'\\''") + "'" : "\"$(" + printf(octets) + ")\"";
    }

    /** Returns a command that prints any bytes exactly. */
    static String printf(String octets) {
        var format = new StringBuilder("printf '");
        for (int i = 0; i < octets.length(); i++) {
            char c = octets.charAt(i);
            switch (c) {
                case '\n' -> format.append("\\n");
                case '\r' -> format.append("\\r");
                case '\\' -> format.append("\\\\");
                case '%' -> format.append("%%");
                default -> {
                    // A leading hyphen would be an option, and an interactive shell expands ! inside double quotes.
                    if (c < ' ' || c >= 0x7f || c == '\'' || c == '!' || (c == '-' && i == 0)) {
                        format.append('\\')
                                .append(c >> 6 & 3)
                                .append(c >> 3 & 7)
                                .append(c & 7);
                    } else {
                        format.append(c);
                    }
                }
            }
        }
        return format.append('\'').toString();
    }
}
