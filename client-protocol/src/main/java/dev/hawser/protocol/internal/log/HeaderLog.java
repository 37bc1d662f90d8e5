package dev.hawser.protocol.internal.log;

import dev.hawser.api.event.HttpEvent;
import dev.hawser.api.event.HttpEventListener;
import dev.hawser.api.internal.Syntax;
import dev.hawser.api.internal.Text;
import java.util.Objects;
import org.apache.commons.logging.Log;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpMessage;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.ProtocolVersion;

/** Logs the head of each request and response, a line for each header. */
record HeaderLog(Log log, Redactor redactor) implements HttpEventListener {

    @Override
    public void onEvent(HttpEvent event) {
        if (event instanceof HttpEvent.RequestSent e) {
            String first = requestLine(e.request(), redactor) + " " + version(e.request());
            head(CallLog.prefix(e.call()) + ">> ", first, e.request());
        } else if (event instanceof HttpEvent.ResponseReceived e) {
            HttpResponse response = e.response();
            String first = version(response) + " " + response.getCode() + " "
                    + Objects.toString(response.getReasonPhrase(), "");
            head(CallLog.prefix(e.call()) + "<< ", first, response);
        }
    }

    /** Returns the method and target. */
    static String requestLine(HttpRequest request, Redactor redactor) {
        return request.getMethod() + " " + redactor.url(Objects.toString(request.getRequestUri(), ""));
    }

    private static ProtocolVersion version(HttpMessage message) {
        return Objects.requireNonNullElse(message.getVersion(), HttpVersion.HTTP_1_1);
    }

    private void head(String prefix, String firstLine, HttpMessage message) {
        log.debug(prefix + Text.escape(firstLine));
        for (Header header : message.getHeaders()) {
            // A request that was refused may have a whole "Authorization: ..." line for a name.
            boolean legal = header.getName().chars().allMatch(Syntax::isTokenChar);
            log.debug(prefix
                    + (legal ? header.getName() + ": " + Text.escape(redactor.header(header)) : "(an illegal header)"));
        }
    }
}
