/** Whether to send a request again, how long to wait first, and how many retries a route can bear. */
package dev.hawser.retry;
