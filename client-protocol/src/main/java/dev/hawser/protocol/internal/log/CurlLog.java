package dev.hawser.protocol.internal.log;

import dev.hawser.api.ClientProtocolException;
import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.internal.Syntax;
import dev.hawser.api.internal.Text;
import org.apache.commons.logging.Log;
import org.apache.hc.core5.http.Method;

/** Logs each request as a curl command on one line. */
record CurlLog(Log log, Redactor redactor) implements HttpEventListener {

    @Override
    public void onEvent(HttpEvent event) {
        // curl makes its own tunnel.
        if (event instanceof HttpEvent.RequestSent e
                && !Method.CONNECT.isSame(e.request().getMethod())) {
            try {
                Syntax.checkRequest(e.request(), e.request().getHeaders());
            } catch (ClientProtocolException refused) {
                // curl would send what the client refused to.
                log.debug("# " + Text.escape(String.valueOf(refused.getMessage())));
                return;
            }
            log.debug(CurlCommand.of(e.request(), e.route(), e.call().getConfig(), redactor));
        }
    }
}
