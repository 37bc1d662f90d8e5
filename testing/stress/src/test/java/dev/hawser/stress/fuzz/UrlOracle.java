package dev.hawser.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.internal.Url;
import dev.hawser.routing.internal.Hosts;
import java.net.URI;
import java.net.URISyntaxException;

/** Holds {@link Url} against {@link URI}, and against the algorithm of RFC 3986 as that text gives it. */
final class UrlOracle {
    private static final Url BASE = Url.parse("http://base.test/b/c/d;p?q");

    private UrlOracle() {}

    static void check(String text) {
        Url reference;
        try {
            reference = Url.parse(text);
        } catch (IllegalArgumentException refused) {
            assertThat(strictHttpUrl(text)).as("a legal URL that was refused").isNull();
            assertThat(refused.getMessage()).doesNotContainPattern("\\p{Cntrl}");
            return;
        }
        URI strict = strictHttpUrl(text);
        if (strict != null) {
            assertThat(hostOf(reference)).isEqualToIgnoringCase(strict.getHost());
            assertThat(reference.authority().getPort()).isEqualTo(strict.getPort());
            assertThat(reference.path()).isEqualTo(strict.getRawPath());
            assertThat(reference.query()).isEqualTo(strict.getRawQuery());
        }

        Url url = BASE.resolve(reference);
        if (url.authority() == null) {
            return;
        }
        if (reference.authority() == null) {
            assertThat(url.authority()).isEqualTo(BASE.authority());
        }
        if (!reference.path().isEmpty()) {
            String path = reference.path();
            assertThat(url.path()).isEqualTo(removeDots(path.startsWith("/") ? path : "/b/c/" + path));
        }
        String written = url.format();
        assertThat(written).matches("[!-~]+");
        assertThat(Url.parse(written).format()).as("encoded once").isEqualTo(written);
        URI read = URI.create(written);
        assertThat(read.getRawPath()).isEqualTo(url.path());
        assertThat(read.getRawQuery()).isEqualTo(url.query());
        if (read.getHost() != null) {
            assertThat(read.getHost()).as("the host that another reader sees").isEqualTo(hostOf(url));
        }
    }

    private static String hostOf(Url url) {
        return Hosts.authority(url.authority().getHostName(), -1);
    }

    /** Leaves out IPv6 zones and Punycode, which {@link URI} does not check. */
    private static URI strictHttpUrl(String text) {
        try {
            var uri = new URI(text);
            boolean legal = text.matches("(?i)https?://[!-~]+")
                    && uri.getHost() != null
                    && !uri.getHost().matches("(?i).*(%|xn--).*")
                    && uri.getPort() <= 65_535;
            return legal ? uri : null;
        } catch (URISyntaxException e) {
            return null;
        }
    }

    /** Section 5.2.4, for a path that begins with a slash. */
    private static String removeDots(String path) {
        String input = path;
        String output = "";
        while (!input.isEmpty()) {
            int slash = input.indexOf('/', 1);
            String segment = slash < 0 ? input : input.substring(0, slash);
            input = input.substring(segment.length());
            if (segment.equals("/..")) {
                output = output.substring(0, Math.max(0, output.lastIndexOf('/')));
            }
            if (!segment.equals("/.") && !segment.equals("/..")) {
                output += segment;
            } else if (input.isEmpty()) {
                input = "/";
            }
        }
        return output;
    }
}
