package dev.hawser.routing.internal;

import java.net.IDN;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The one spelling of a host name that DNS, SNI, cookies and the wire all see. */
public final class Hosts {
    /** What RFC 3986 allows in a registered name besides letters, digits and dots, less percent-encoding. */
    private static final String NAME_PUNCTUATION = "-_~!$&'()*+,;=";

    private static final Pattern IPV6 = Pattern.compile("([0-9a-fA-F:.]+)(?:%([\\w.~-]+))?");

    private Hosts() {}

    /**
     * Returns the name in lower-case ASCII, or the IPv6 address without its brackets. Underscores, a trailing dot and
     * an IPv6 zone are kept. A name that is in that form already is returned as it is.
     *
     * @throws IllegalArgumentException if the text cannot be a host
     */
    public static String toAscii(String hostName) {
        if (isCanonicalName(hostName)) {
            return hostName;
        }
        if (hostName.startsWith("[") && hostName.endsWith("]")) {
            // Brackets come from a URI, where the percent sign before a zone is itself escaped.
            return ipv6(hostName, hostName.substring(1, hostName.length() - 1).replaceFirst("%25(?=.)", "%"));
        }
        if (hostName.indexOf(':') != hostName.lastIndexOf(':')) {
            return ipv6(hostName, hostName);
        }
        // The check follows the mapping, which turns characters such as the full-width solidus into delimiters.
        String ascii = mapToAscii(hostName).toLowerCase(Locale.ROOT);
        if (ascii.isEmpty()) {
            throw invalid(hostName, "it is empty");
        }
        for (int i = 0; i < ascii.length(); i++) {
            if (!isNameChar(ascii.charAt(i))) {
                throw invalid(hostName, "it contains " + describe(ascii.charAt(i)));
            }
        }
        return ascii;
    }

    /**
     * Tells whether a result of {@link #toAscii} is an address rather than a name. Short IPv4 forms such as
     * {@code 127.1} count, because the JDK connects to them without a look-up.
     */
    public static boolean isIpLiteral(String asciiHost) {
        if (asciiHost.indexOf(':') >= 0) {
            return true;
        }
        for (int i = 0; i < asciiHost.length(); i++) {
            char c = asciiHost.charAt(i);
            if (c != '.' && (c < '0' || c > '9')) {
                return false;
            }
        }
        return !asciiHost.isEmpty() && !asciiHost.endsWith(".");
    }

    /**
     * Returns {@code host:port} as a Host header or CONNECT wants it. A negative port is left out, and so is an IPv6
     * zone, which means nothing to another machine.
     *
     * @throws IllegalArgumentException if the text cannot be a host
     */
    public static String authority(String hostName, int port) {
        String host = toAscii(hostName);
        if (host.indexOf(':') >= 0) {
            int zone = host.indexOf('%');
            host = '[' + (zone < 0 ? host : host.substring(0, zone)) + ']';
        }
        return port < 0 ? host : host + ':' + port;
    }

    private static boolean isCanonicalName(String name) {
        for (int i = 0; i < name.length(); i++) {
            if (!isNameChar(name.charAt(i))) {
                return false;
            }
        }
        return !name.isEmpty();
    }

    private static boolean isNameChar(char c) {
        return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '.' || NAME_PUNCTUATION.indexOf(c) >= 0;
    }

    private static String mapToAscii(String name) {
        if (name.chars().allMatch(c -> c < 0x80)) {
            return name;
        }
        try {
            return IDN.toASCII(name);
        } catch (IllegalArgumentException e) {
            // The JDK's message repeats the name unescaped, so it is not passed on.
            throw invalid(name, "it is not a valid internationalized domain name");
        }
    }

    private static String ipv6(String hostName, String literal) {
        Matcher parts = IPV6.matcher(literal);
        if (!parts.matches() || !isIpv6Address(parts.group(1))) {
            throw invalid(hostName, "it is not an IPv6 address");
        }
        String address = parts.group(1).toLowerCase(Locale.ROOT);
        return parts.group(2) == null ? address : address + '%' + parts.group(2);
    }

    private static boolean isIpv6Address(String text) {
        if (text.indexOf(':') < 0 || text.startsWith(".")) {
            return false;
        }
        try {
            // In brackets, the JDK parses the text and never looks it up.
            InetAddress.getByName('[' + text + ']');
            return true;
        } catch (UnknownHostException e) {
            return false;
        }
    }

    private static String describe(char c) {
        if (c == ' ') {
            return "a space";
        }
        return Character.isISOControl(c) ? "a control character" : "the delimiter '" + c + "'";
    }

    private static IllegalArgumentException invalid(String hostName, String reason) {
        // What stands before an '@' is likely a password.
        int at = hostName.lastIndexOf('@');
        StringBuilder shown = new StringBuilder(at < 0 ? "" : "...");
        hostName.substring(Math.max(at, 0))
                .chars()
                .forEach(c -> shown.append(c < ' ' || c > '~' ? "\\u%04x".formatted(c) : Character.toString(c)));
        return new IllegalArgumentException("Invalid host \"" + shown + "\": " + reason);
    }
}
