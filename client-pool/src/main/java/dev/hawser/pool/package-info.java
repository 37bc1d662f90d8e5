/**
 * A pool of connections of any kind, limited for each route and in total. Extend {@link dev.hawser.pool.PoolEntry} and
 * {@link dev.hawser.pool.AbstractConnPool}, and supply a {@link dev.hawser.pool.ConnFactory}.
 */
package dev.hawser.pool;
