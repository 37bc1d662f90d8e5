/** Leases on pooled connections, their sharing under HTTP/2, and connecting them. */
package dev.hawser.async.internal.pool;
