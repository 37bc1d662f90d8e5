package dev.hawser.api.entity;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.NameValuePair;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicNameValuePair;

/** An {@code application/x-www-form-urlencoded} body. Fields keep their order, and a null value sends the name alone. Immutable. */
public final class UrlEncodedFormEntity extends ByteArrayEntity {

    private static final String MEDIA_TYPE = "application/x-www-form-urlencoded";

    /** Encodes fields in UTF-8 and, as browsers do, names no charset. */
    public UrlEncodedFormEntity(Iterable<? extends NameValuePair> fields) {
        super(encode(fields, UTF_8), ContentType.create(MEDIA_TYPE));
    }

    /** Encodes the entries of a map in UTF-8 and, as browsers do, names no charset. */
    public UrlEncodedFormEntity(Map<String, String> fields) {
        this(fields.entrySet().stream()
                .map(field -> new BasicNameValuePair(field.getKey(), field.getValue()))
                .toList());
    }

    /**
     * Encodes fields in a charset, which the content type names.
     *
     * @throws IllegalArgumentException if a field has a character that the charset lacks
     */
    public UrlEncodedFormEntity(Iterable<? extends NameValuePair> fields, Charset charset) {
        super(encode(fields, charset), ContentType.create(MEDIA_TYPE, charset));
    }

    private static byte[] encode(Iterable<? extends NameValuePair> fields, Charset charset) {
        var form = new StringJoiner("&");
        for (NameValuePair field : fields) {
            String name = field.getName();
            String value = field.getValue();
            FormText.checkEncodable(name, value == null ? name : name + '=' + value, charset);
            form.add(URLEncoder.encode(name, charset) + (value == null ? "" : '=' + URLEncoder.encode(value, charset)));
        }
        return form.toString().getBytes(US_ASCII);
    }
}
