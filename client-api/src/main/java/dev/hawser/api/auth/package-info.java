/** Credentials, and the contracts by which a client answers the challenges of servers and proxies. */
package dev.hawser.api.auth;
