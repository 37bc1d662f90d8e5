package dev.hawser.api;

import org.jspecify.annotations.Nullable;

/** A request or client that has a {@link RequestConfig}. */
public interface Configurable {

    /** Returns the configuration, or null if a request leaves it to the context or the client. */
    @Nullable
    RequestConfig getConfig();
}
