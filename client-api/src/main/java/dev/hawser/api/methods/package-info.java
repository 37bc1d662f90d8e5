/** Requests that can be configured and aborted. */
package dev.hawser.api.methods;
