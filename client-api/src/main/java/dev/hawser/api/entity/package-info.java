/** Request bodies: forms, uploads and compression. */
package dev.hawser.api.entity;
