package dev.hawser.api;

import org.jspecify.annotations.Nullable;

/** A request or client that has a {@link RequestConfig}. It is as thread-safe as its implementation. */
public interface Configurable {

    /** Returns the configuration, or null if a request leaves it to the context or the client. */
    @Nullable
    RequestConfig getConfig();
}
