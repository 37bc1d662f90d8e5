package dev.hawser.protocol.internal.log;

import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import java.util.List;
import org.apache.commons.logging.Log;

/** Tells several listeners of each event, in order. What one throws reaches neither the others nor the call. */
final class FanOut implements HttpEventListener {

    private final HttpEventListener[] listeners;
    private final Log log;

    private FanOut(List<HttpEventListener> listeners, Log log) {
        this.listeners = listeners.toArray(new HttpEventListener[0]);
        this.log = log;
    }

    static HttpEventListener of(List<HttpEventListener> listeners, Log log) {
        return new FanOut(listeners, log);
    }

    @Override
    public void onEvent(HttpEvent event) {
        for (HttpEventListener listener : listeners) {
            try {
                listener.onEvent(event);
            } catch (Throwable e) {
                log.warn(
                        "The listener " + listener.getClass().getName() + " failed on "
                                + event.getClass().getSimpleName(),
                        e);
            }
        }
    }
}
