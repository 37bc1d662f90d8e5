/** The contracts of connection managers, and the settings and failures of connections. */
package dev.hawser.api.conn;
