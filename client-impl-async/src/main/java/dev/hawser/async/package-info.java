/** The non-blocking client, for HTTP/1.1 and HTTP/2. Start at {@link dev.hawser.async.HttpAsyncClients}. */
package dev.hawser.async;
