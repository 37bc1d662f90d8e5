package dev.hawser.routing;

import dev.hawser.routing.internal.Hosts;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The value of {@code no_proxy}. Names are compared with names and addresses with addresses. Immutable. */
final class NoProxyList {
    private static final int ANY_PORT = -1;
    private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");
    private static final Pattern CIDR = Pattern.compile("(.+)/(\\d{1,3})");
    private static final Pattern IPV4 = Pattern.compile("(?:(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(?:\\.(?!$)|$)){4}");

    private record Rule(Predicate<String> host, int port) {}

    private final List<Rule> rules;

    NoProxyList(String text) {
        rules = Stream.of(text.split("[,;\\s]+"))
                .filter(entry -> !entry.isEmpty())
                .map(NoProxyList::parse)
                .toList();
    }

    boolean matches(String asciiHost, int port) {
        String host = withoutTrailingDot(asciiHost);
        return rules.stream().anyMatch(rule -> (rule.port == ANY_PORT || rule.port == port) && rule.host.test(host));
    }

    /** Matches whole hosts against a pattern in which {@code *} stands for any text. */
    static Predicate<String> glob(String pattern) {
        String regex = Stream.of(pattern.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
        return Pattern.compile(regex, Pattern.CASE_INSENSITIVE).asMatchPredicate();
    }

    private static Rule parse(String entry) {
        String text = entry.replaceFirst("^(?i)https?://", "").replaceFirst("/$", "");
        Matcher cidr = CIDR.matcher(text);
        if (cidr.matches()) {
            return new Rule(block(Hosts.toAscii(cidr.group(1)), Integer.parseInt(cidr.group(2))), ANY_PORT);
        }
        Matcher withPort = WITH_PORT.matcher(text);
        return withPort.matches()
                ? new Rule(hosts(withPort.group(1)), Integer.parseInt(withPort.group(2)))
                : new Rule(hosts(text), ANY_PORT);
    }

    private static Predicate<String> hosts(String pattern) {
        if (pattern.equals("<local>")) {
            // Copied from Windows settings, where it means every name without a dot.
            return host -> host.indexOf('.') < 0 && !Hosts.isIpLiteral(host);
        }
        String name = withoutTrailingDot(Hosts.toAscii(pattern.replaceFirst("^\\*?\\.", "")));
        if (name.contains("*")) {
            return glob(name);
        }
        byte[] address = addressOf(name);
        if (address != null) {
            return host -> Arrays.equals(address, addressOf(host));
        }
        String suffix = '.' + name;
        return host -> host.equals(name) || (host.endsWith(suffix) && !Hosts.isIpLiteral(host));
    }

    private static Predicate<String> block(String base, int prefixBits) {
        // macOS and others leave out the trailing zeros, as in 169.254/16.
        int missingOctets = base.contains(":") ? 0 : Math.max(0, 4 - base.split("\\.").length);
        byte[] network = addressOf(base + ".0".repeat(missingOctets));
        if (network == null || prefixBits > network.length * Byte.SIZE) {
            throw new IllegalArgumentException(base + '/' + prefixBits + " is not a CIDR block");
        }
        int hostBits = network.length * Byte.SIZE - prefixBits;
        BigInteger prefix = new BigInteger(1, network).shiftRight(hostBits);
        return host -> {
            byte[] address = addressOf(host);
            return address != null
                    && address.length == network.length
                    && new BigInteger(1, address).shiftRight(hostBits).equals(prefix);
        };
    }

    /** Returns null for anything but a well-formed literal, which is all that the JDK parses without a look-up. */
    private static byte @Nullable [] addressOf(String asciiHost) {
        if (asciiHost.indexOf(':') < 0 && !IPV4.matcher(asciiHost).matches()) {
            return null;
        }
        try {
            return InetAddress.getByName(Hosts.authority(asciiHost, -1)).getAddress();
        } catch (UnknownHostException e) {
            throw new AssertionError("A checked literal was refused: " + asciiHost, e);
        }
    }

    private static String withoutTrailingDot(String name) {
        return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
    }
}
