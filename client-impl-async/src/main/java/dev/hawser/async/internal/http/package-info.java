/** HTTP/1 and HTTP/2 on a link. Unless a method says otherwise, it runs in the link's strand. */
package dev.hawser.async.internal.http;
