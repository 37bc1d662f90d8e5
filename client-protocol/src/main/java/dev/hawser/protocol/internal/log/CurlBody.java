package dev.hawser.protocol.internal.log;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Objects;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpEntityContainer;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpRequest;

/** What a curl command can say of a request's body. */
sealed interface CurlBody {

    int LONGEST = 8192;

    /** The request has no body. */
    record None() implements CurlBody {}

    /** The body, with a character for each byte. */
    record Shown(String octets) implements CurlBody {}

    /** A body that the command does without. */
    record LeftOut(String reason) implements CurlBody {}

    /** Reads the body only if that is quick and leaves it as it was. */
    static CurlBody of(HttpRequest request, Redactor redactor) {
        HttpEntity entity = request instanceof HttpEntityContainer container ? container.getEntity() : null;
        if (entity == null) {
            Header length = request.getFirstHeader(HttpHeaders.CONTENT_LENGTH);
            boolean declared = request.containsHeader(HttpHeaders.TRANSFER_ENCODING)
                    || (length != null && !"0".equals(length.getValue()));
            return declared ? new LeftOut("it is streamed") : new None();
        }
        if (!entity.isRepeatable()) {
            return new LeftOut("it can be read only once");
        }
        if (entity.getContentLength() < 0 || entity.getContentLength() > LONGEST) {
            return new LeftOut("it may be over " + LONGEST + " bytes");
        }
        try {
            String octets = read(entity);
            return redactor == Redactor.REVEALING ? new Shown(octets) : withoutSecrets(request, entity, octets);
        } catch (IOException | UncheckedIOException e) {
            return new LeftOut("it could not be read again");
        }
    }

    private static String read(HttpEntity entity) throws IOException {
        var octets = new StringBuilder();
        entity.writeTo(new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                if (octets.length() == LONGEST) {
                    throw new IOException("The body is longer than it declared");
                }
                octets.append((char) (b & 0xff));
            }
        });
        return octets.toString();
    }

    private static CurlBody withoutSecrets(HttpRequest request, HttpEntity entity, String octets) {
        Header header = request.getFirstHeader(HttpHeaders.CONTENT_TYPE);
        String type = Objects.toString(header != null ? header.getValue() : entity.getContentType(), "");
        // Binary data, which includes compressed and UTF-16 text, cannot be searched for names.
        boolean text = octets.chars().allMatch(c -> c >= ' ' || c == '\t' || c == '\r' || c == '\n');
        if (text && octets.matches("[!#-~]*") && type.toLowerCase(Locale.ROOT).contains("x-www-form-urlencoded")) {
            return new Shown(Redactor.HIDING.parameters(octets));
        }
        boolean suspect = !text
                || Redactor.mentionsSecret(octets + " " + request.getPath() + " " + type)
                || !Redactor.HIDING.text(octets).equals(octets);
        return suspect && !octets.isEmpty()
                ? new LeftOut("it may hold secrets, which only logSecrets() shows")
                : new Shown(octets);
    }
}
