/** The life of a call: its attempts, their connections, and the delivery of its outcome. */
package dev.hawser.async.internal.call;
