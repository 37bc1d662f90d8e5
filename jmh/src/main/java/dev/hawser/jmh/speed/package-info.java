/** How fast each client is against nginx on loopback, and what a call costs it. */
@org.jspecify.annotations.NullMarked
package dev.hawser.jmh.speed;
