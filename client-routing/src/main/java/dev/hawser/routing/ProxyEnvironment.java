package dev.hawser.routing;

import java.net.PasswordAuthentication;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.jspecify.annotations.Nullable;

/** The proxy variables of an environment, parsed once. Immutable. */
final class ProxyEnvironment {
    /** A variable that is set: its meaning, or else what is wrong with it. */
    private record Variable<T>(
            String name, @Nullable T value, @Nullable String problem) {
        T get() throws HttpException {
            if (value == null) {
                throw new HttpException("The environment variable " + name + " is malformed: " + problem);
            }
            return value;
        }
    }

    private final @Nullable Variable<ProxyUrl> http;
    private final @Nullable Variable<ProxyUrl> https;
    private final @Nullable Variable<ProxyUrl> all;
    private final @Nullable Variable<NoProxyList> exempt;

    ProxyEnvironment(Map<String, String> variables) {
        // CGI hands a request's Proxy header to the program as HTTP_PROXY.
        http = variables.containsKey("REQUEST_METHOD")
                ? read(variables, ProxyUrl::parse, "http_proxy")
                : read(variables, ProxyUrl::parse, "http_proxy", "HTTP_PROXY");
        https = read(variables, ProxyUrl::parse, "https_proxy", "HTTPS_PROXY");
        all = read(variables, ProxyUrl::parse, "all_proxy", "ALL_PROXY");
        exempt = read(variables, NoProxyList::new, "no_proxy", "NO_PROXY");
    }

    boolean hasProxyFor(String scheme) {
        return variableFor(scheme) != null;
    }

    @Nullable
    HttpHost proxyFor(String scheme, String asciiHost, int port) throws HttpException {
        Variable<ProxyUrl> proxy = variableFor(scheme);
        if (proxy == null || (exempt != null && exempt.get().matches(asciiHost, port))) {
            return null;
        }
        return proxy.get().host();
    }

    @Nullable
    PasswordAuthentication credentialsFor(HttpHost proxy) {
        for (Variable<ProxyUrl> variable : Arrays.asList(https, http, all)) {
            ProxyUrl url = variable == null ? null : variable.value();
            if (url != null && url.host().equals(proxy)) {
                PasswordAuthentication credentials = url.credentials();
                if (credentials != null) {
                    // The password array is exposed, and careful callers wipe it.
                    return new PasswordAuthentication(credentials.getUserName(), credentials.getPassword());
                }
            }
        }
        return null;
    }

    private @Nullable Variable<ProxyUrl> variableFor(String scheme) {
        Variable<ProxyUrl> specific = switch (scheme) {
            case "http" -> http;
            case "https" -> https;
            default -> null;
        };
        return specific != null ? specific : all;
    }

    private static <T> @Nullable Variable<T> read(
            Map<String, String> variables, Function<String, T> parser, String... names) {
        for (String name : names) {
            String text = variables.getOrDefault(name, "").strip();
            if (!text.isEmpty()) {
                try {
                    return new Variable<>(name, parser.apply(text), null);
                } catch (IllegalArgumentException e) {
                    return new Variable<>(name, null, e.getMessage());
                }
            }
        }
        return null;
    }
}
