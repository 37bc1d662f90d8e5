/** The blocking client. Start at {@link dev.hawser.classic.HttpClients}. */
package dev.hawser.classic;
