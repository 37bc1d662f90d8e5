/** The client interface, and the configuration, context and exceptions of a call. */
package dev.hawser.api;
