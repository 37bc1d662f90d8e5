/** What each client does to a server that is offered four times what it can serve. */
@org.jspecify.annotations.NullMarked
package dev.hawser.jmh.overload;
