/** What the benchmarks share to publish their results. */
@org.jspecify.annotations.NullMarked
package dev.hawser.jmh;
