/** The contracts of the exec chain, for those who extend it. */
package dev.hawser.api.exec;
