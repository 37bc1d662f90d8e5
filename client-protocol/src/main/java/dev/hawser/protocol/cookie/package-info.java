/** The standard cookie policy and store, and the public suffix list. */
package dev.hawser.protocol.cookie;
