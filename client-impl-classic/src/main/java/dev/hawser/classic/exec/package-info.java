/** The executors of the chain, which are made to be subclassed. */
package dev.hawser.classic.exec;
