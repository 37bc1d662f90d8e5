/** Sockets and TLS on httpcore5's reactor. Only this package uses the types that httpcore5 marks as internal. */
package dev.hawser.async.internal.io;
