/** Managers that pool HTTP/1 connections by route. */
package dev.hawser.pool.http;
