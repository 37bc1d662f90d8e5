/** The settings that the classic and the async client share, and the standard redirect and reuse strategies. */
package dev.hawser.protocol;
