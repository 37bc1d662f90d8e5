/** Decoders for the content codings of responses. */
package dev.hawser.protocol.coding;
