/** The Basic, Digest and Bearer schemes, and the standard providers and strategies. */
package dev.hawser.protocol.auth;
