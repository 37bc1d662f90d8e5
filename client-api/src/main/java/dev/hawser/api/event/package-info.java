/** What a client reports about its calls. */
package dev.hawser.api.event;
