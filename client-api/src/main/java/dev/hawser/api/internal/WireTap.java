package dev.hawser.api.internal;

/** Sees the plain-text bytes of one HTTP/1 exchange, in pieces of any size. It must not keep or change the arrays. */
public interface WireTap {

    /** Takes the next piece of the request: its head, then its body. */
    void sent(byte[] bytes, int offset, int length);

    /** Takes the next piece of the response: any interim heads, the final head, then its body. */
    void received(byte[] bytes, int offset, int length);
}
