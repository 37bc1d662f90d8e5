package dev.hawser.api.methods;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hawser.api.Configurable;
import dev.hawser.api.RequestConfig;
import dev.hawser.api.internal.Url;
import java.net.URI;
import java.util.StringJoiner;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpEntityContainer;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.ProtocolVersion;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.HeaderGroup;
import org.apache.hc.core5.net.PercentCodec;
import org.jspecify.annotations.Nullable;

/** Builds requests with any method, in one expression. It can build several. Not thread-safe. */
public final class RequestBuilder {

    private final String method;
    private final HeaderGroup headers = new HeaderGroup();
    private final StringJoiner parameters = new StringJoiner("&");
    private Url url = Url.parse("/");
    private @Nullable ProtocolVersion version;
    private @Nullable HttpEntity entity;
    private @Nullable RequestConfig config;

    private RequestBuilder(String method) {
        this.method = requireNonNull(method, "method");
    }

    /** Starts a request with a method. */
    public static RequestBuilder create(String method) {
        return new RequestBuilder(method);
    }

    /** Starts from the method, URL, version, headers, body and configuration of a request. */
    public static RequestBuilder copy(HttpRequest request) {
        var builder = new RequestBuilder(request.getMethod());
        builder.url = Url.of(request);
        builder.version = request.getVersion();
        builder.headers.setHeaders(request.getHeaders());
        builder.entity = request instanceof HttpEntityContainer container ? container.getEntity() : null;
        builder.config = request instanceof Configurable configurable ? configurable.getConfig() : null;
        return builder;
    }

    /** Starts a GET request. */
    public static RequestBuilder get(String url) {
        return create("GET").setUri(url);
    }

    /** Starts a GET request. */
    public static RequestBuilder get(URI uri) {
        return create("GET").setUri(uri);
    }

    /** Starts a HEAD request. */
    public static RequestBuilder head(String url) {
        return create("HEAD").setUri(url);
    }

    /** Starts a HEAD request. */
    public static RequestBuilder head(URI uri) {
        return create("HEAD").setUri(uri);
    }

    /** Starts a POST request. */
    public static RequestBuilder post(String url) {
        return create("POST").setUri(url);
    }

    /** Starts a POST request. */
    public static RequestBuilder post(URI uri) {
        return create("POST").setUri(uri);
    }

    /** Starts a PUT request. */
    public static RequestBuilder put(String url) {
        return create("PUT").setUri(url);
    }

    /** Starts a PUT request. */
    public static RequestBuilder put(URI uri) {
        return create("PUT").setUri(uri);
    }

    /** Starts a PATCH request. */
    public static RequestBuilder patch(String url) {
        return create("PATCH").setUri(url);
    }

    /** Starts a PATCH request. */
    public static RequestBuilder patch(URI uri) {
        return create("PATCH").setUri(uri);
    }

    /** Starts a DELETE request. */
    public static RequestBuilder delete(String url) {
        return create("DELETE").setUri(url);
    }

    /** Starts a DELETE request. */
    public static RequestBuilder delete(URI uri) {
        return create("DELETE").setUri(uri);
    }

    /** Starts an OPTIONS request. */
    public static RequestBuilder options(String url) {
        return create("OPTIONS").setUri(url);
    }

    /** Starts an OPTIONS request. */
    public static RequestBuilder options(URI uri) {
        return create("OPTIONS").setUri(uri);
    }

    /** Starts a TRACE request. */
    public static RequestBuilder trace(String url) {
        return create("TRACE").setUri(url);
    }

    /** Starts a TRACE request. */
    public static RequestBuilder trace(URI uri) {
        return create("TRACE").setUri(uri);
    }

    /** Sets the URL, which is read as {@link HttpUriRequestBase} describes. */
    public RequestBuilder setUri(String url) {
        this.url = Url.parse(url);
        return this;
    }

    /** Sets the URL. */
    public RequestBuilder setUri(URI uri) {
        return setUri(uri.toString());
    }

    /** Appends a parameter to the URL's query, encoding both parts as UTF-8. A null value gives the name alone. */
    public RequestBuilder addParameter(String name, @Nullable String value) {
        parameters.add(value == null ? encode(name) : encode(name) + '=' + encode(value));
        return this;
    }

    /** Adds a header beside any of that name. */
    public RequestBuilder addHeader(String name, String value) {
        return addHeader(new BasicHeader(name, value));
    }

    /** Adds a header beside any of that name. */
    public RequestBuilder addHeader(Header header) {
        headers.addHeader(requireNonNull(header, "header"));
        return this;
    }

    /** Sets a header in place of all of that name. */
    public RequestBuilder setHeader(String name, String value) {
        return removeHeaders(name).addHeader(name, value);
    }

    /** Removes all headers of a name. */
    public RequestBuilder removeHeaders(String name) {
        headers.removeHeaders(name);
        return this;
    }

    /** Sets the body, or none. */
    public RequestBuilder setEntity(@Nullable HttpEntity entity) {
        this.entity = entity;
        return this;
    }

    /** Sets the HTTP version; null leaves it to the configuration. */
    public RequestBuilder setVersion(@Nullable ProtocolVersion version) {
        this.version = version;
        return this;
    }

    /** Replaces the client's configuration for the request. */
    public RequestBuilder setConfig(@Nullable RequestConfig config) {
        this.config = config;
        return this;
    }

    /** Returns a new request. */
    public HttpUriRequestBase build() {
        String query = url.query();
        if (parameters.length() > 0) {
            query = query == null || query.isEmpty() ? parameters.toString() : query + '&' + parameters;
        }
        var request = new HttpUriRequestBase(method, "/");
        new Url(url.scheme(), url.authority(), url.path(), query, null).applyTo(request);
        request.setVersion(version);
        request.setHeaders(headers.getHeaders());
        request.setEntity(entity);
        request.setConfig(config);
        return request;
    }

    private static String encode(String text) {
        return PercentCodec.encode(text, UTF_8);
    }
}
