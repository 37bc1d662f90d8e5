package dev.hawser.async.internal.io;

import java.io.IOException;

/** What is spoken on a {@link Link} at the moment. It is called in the link's strand, and what it throws closes the link. */
public interface Protocol {

    /** Takes what it can use of the input, which may be empty. */
    void onInput(Input input) throws IOException;

    /** Hears that the peer has closed. The link closes next. */
    void onEndOfInput() throws IOException;

    /** Hears, once, that the link has closed. It must not throw. */
    void onClosed(Throwable cause);

    /** Writes what is ready to be sent, while the link has room. It is called after each batch of work. */
    default void writeMore() throws IOException {}

    /** Hears that the time given to {@link Link#wakeBy} has come. */
    default void onAlarm() {}

    /** Writes any last words before an orderly close. */
    default void beforeClose() {}
}
