package dev.hawser.api.auth;

import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hc.core5.http.HttpHost;
import org.jspecify.annotations.Nullable;

/** Keeps the schemes of about 1,000 hosts in memory. Beyond that, a new host displaces another. Thread-safe. */
public final class BasicAuthCache implements AuthCache {

    private static final int MAX_HOSTS = 1_000;

    private final Map<AuthScope, AuthScheme> schemes = new ConcurrentHashMap<>();

    /** Creates an empty cache. */
    public BasicAuthCache() {}

    @Override
    public void put(HttpHost host, AuthScheme scheme) {
        var key = new AuthScope(host);
        schemes.put(key, scheme);
        // Which host goes matters little: it costs that host one more challenge.
        Iterator<AuthScope> hosts = schemes.keySet().iterator();
        while (schemes.size() > MAX_HOSTS && hosts.hasNext()) {
            if (!hosts.next().equals(key)) {
                hosts.remove();
            }
        }
    }

    @Override
    public @Nullable AuthScheme get(HttpHost host) {
        return schemes.isEmpty() ? null : schemes.get(new AuthScope(host));
    }

    @Override
    public void remove(HttpHost host) {
        schemes.remove(new AuthScope(host));
    }

    @Override
    public void clear() {
        schemes.clear();
    }
}
