package dev.hawser.protocol.internal.log;

import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Logs one direction of an exchange without its secrets. A line of a head is held until it is whole, so that no split
 * can hide what it is. A body is only counted: its pieces, perhaps chunked and compressed, cannot be judged.
 */
final class WireRedaction implements Consumer<String> {

    private static final int LONGEST_LINE = 8192;
    private static final Pattern INTERIM_STATUS = Pattern.compile("HTTP/\\S+\\s+1(?!01)\\d\\d");
    private static final Pattern REQUEST_LINE = Pattern.compile("(\\S+ )(\\S+)( HTTP/\\S+)");
    private static final Pattern HEADER = Pattern.compile("([-\\w!#$%&'*+.^`|~]+)([ \t]*+:[ \t]*+)([^\r]*)");

    private final Consumer<String> log;
    private final BiPredicate<String, String> sensitive;
    private final StringBuilder line = new StringBuilder();

    private boolean inHead;
    private boolean interim;
    private boolean inBody;

    /** Logs to {@code log}, and asks {@code sensitive} about each header's name and value. */
    WireRedaction(Consumer<String> log, BiPredicate<String, String> sensitive) {
        this.log = log;
        this.sensitive = sensitive;
    }

    @Override
    public void accept(String octets) {
        int i = 0;
        while (i < octets.length() && !inBody) {
            char c = octets.charAt(i++);
            if (c == '\n') {
                endLine();
            } else if (line.length() <= LONGEST_LINE) {
                line.append(c);
            }
        }
        if (i < octets.length()) {
            log.accept("(" + (octets.length() - i) + " bytes of body)");
        }
    }

    private void endLine() {
        boolean crlf = !line.isEmpty() && line.charAt(line.length() - 1) == '\r';
        String text = line.substring(0, line.length() - (crlf ? 1 : 0));
        line.setLength(0);
        if (text.length() > LONGEST_LINE) {
            log.accept("(a line of more than " + LONGEST_LINE + " bytes)");
        } else {
            log.accept(WireLog.quote(redact(text) + (crlf ? "\r\n" : "\n")));
        }
        if (text.isEmpty()) {
            inBody = inHead && !interim;
            inHead = false;
        } else if (!inHead) {
            inHead = true;
            interim = INTERIM_STATUS.matcher(text).lookingAt();
        }
    }

    /** What is not understood is hidden: it may be a folded secret, or the tail of a body. */
    private String redact(String text) {
        if (text.isEmpty()) {
            return text;
        }
        if (inHead) {
            Matcher header = HEADER.matcher(text);
            if (!header.matches()) {
                return Redactor.MARK;
            }
            String name = header.group(1);
            String value = header.group(3);
            return name + header.group(2) + Redactor.HIDING.header(name, value, sensitive.test(name, value.strip()));
        }
        Matcher request = REQUEST_LINE.matcher(text);
        if (request.matches()) {
            return request.group(1) + Redactor.HIDING.url(request.group(2)) + request.group(3);
        }
        return text.startsWith("HTTP/") && text.indexOf('\r') < 0 ? text : Redactor.MARK;
    }
}
