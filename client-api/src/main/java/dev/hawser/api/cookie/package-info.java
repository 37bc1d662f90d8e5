/** Cookies, and the contracts by which a client accepts, keeps and sends them. */
package dev.hawser.api.cookie;
