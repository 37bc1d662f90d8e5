package dev.hawser.api.exec;

import dev.hawser.api.HttpClientContext;
import java.io.IOException;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpResponse;

/** Decides which responses are followed, and where to. Implementations must be thread-safe. */
public interface RedirectStrategy {

    /** Returns whether {@code response} should be followed rather than returned. */
    boolean isRedirected(ClassicHttpRequest request, HttpResponse response, HttpClientContext context)
            throws IOException, HttpException;

    /**
     * Returns the next request, with an absolute URL. If it has no headers it gets those of {@code request}, less the
     * ones that describe a body that it lacks. Either way the caller's credentials do not go to another origin.
     */
    ClassicHttpRequest getRedirect(ClassicHttpRequest request, HttpResponse response, HttpClientContext context)
            throws IOException, HttpException;
}
