package dev.hawser.pool;

import java.io.IOException;

/**
 * Makes the connections of a pool. It is called under no lock, and by several threads at once.
 *
 * @param <T> the route
 * @param <C> the connection
 */
@FunctionalInterface
public interface ConnFactory<T, C> {

    /** Returns a new connection. Whatever this throws fails the one lease that needed the connection. */
    C create(T route) throws IOException;
}
