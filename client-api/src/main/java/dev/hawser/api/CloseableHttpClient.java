package dev.hawser.api;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** A client that owns connections. Closing it ends the calls in flight. Thread-safe. */
public abstract class CloseableHttpClient implements HttpClient, Configurable, Closeable {

    /** For subclasses. */
    protected CloseableHttpClient() {}

    /** Executes one call; every form of {@code execute} ends here. A null target means the host in the URL. */
    protected abstract CloseableHttpResponse doExecute(
            @Nullable HttpHost target, ClassicHttpRequest request, @Nullable HttpContext context) throws IOException;

    @Override
    public CloseableHttpResponse execute(
            @Nullable HttpHost target, ClassicHttpRequest request, @Nullable HttpContext context) throws IOException {
        return doExecute(target, requireNonNull(request, "request"), context);
    }

    /** Returns the configuration of calls that bring none of their own. */
    @Override
    public RequestConfig getConfig() {
        return RequestConfig.DEFAULT;
    }
}
