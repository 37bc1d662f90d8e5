package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.HttpClient;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.RequestBuilder;
import dev.hawser.protocol.cookie.BasicCookieStore;
import dev.hawser.testing.Reply;
import java.net.URI;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.junit.jupiter.api.Test;

class ContextTest extends ClientTest {

    @Test
    void aCallThatAnInterceptorMakesWithTheSameContextDoesNotGetAPostResent() throws Exception {
        var server = serving(request -> request.method().equals("POST") ? Reply.drop() : Reply.ok("token"));
        var self = new AtomicReference<HttpClient>();
        self.set(pooled(HttpClients.custom().addRequestInterceptorFirst((request, entity, context) -> {
            if (request.getMethod().equals("POST")) {
                request.addHeader(
                        "X-Token",
                        self.get().execute(new HttpGet(server.url("/token")), new BasicResponseHandler(), context));
            } else {
                request.addHeader("X-Tenant", context.getAttribute("tenant"));
            }
        })));
        var context = HttpClientContext.create();
        context.setAttribute("tenant", "7");

        assertThatThrownBy(() -> self.get().execute(post(server.url("/"), "order"), context))
                .isInstanceOf(NoHttpResponseException.class);

        assertThat(server.requests())
                .extracting(request ->
                        request.method() + " " + request.header("X-Tenant") + " " + request.header("X-Token"))
                .containsExactly("GET 7 null", "POST null token");
        assertThat(context.getRequest().getMethod()).isEqualTo("POST");
    }

    @Test
    void theAdapterOfAForeignContextKeepsItsSettingsAndResults() throws Exception {
        var server = serving(request -> Reply.ok("", "Set-Cookie: a=b"));
        var foreign = new HttpCoreContext();
        var store = new BasicCookieStore();
        HttpClientContext.adapt(foreign).setCookieStore(store);

        pooled().execute(new HttpGet(server.url("/")), foreign).close();

        assertThat(store.getCookies()).hasSize(1);
        assertThat(HttpClientContext.adapt(foreign).getResponse().getCode()).isEqualTo(200);
    }

    @Test
    @SuppressWarnings("deprecation") // the one context of httpcore5's that has a parent
    void aChildContextDoesNotShareItsParentsAdapter() {
        var parent = new org.apache.hc.core5.http.protocol.BasicHttpContext();
        HttpClientContext.adapt(parent);
        var child = new org.apache.hc.core5.http.protocol.BasicHttpContext(parent);
        child.setAttribute("tenant", "a");

        HttpClientContext.adapt(child).setUserToken("child's");

        assertThat(HttpClientContext.adapt(child).getAttribute("tenant")).isEqualTo("a");
        assertThat(HttpClientContext.adapt(child).getUserToken()).isEqualTo("child's");
        assertThat(HttpClientContext.adapt(parent).getUserToken()).isNull();
    }

    @Test
    void anInterceptorMayChangeThePathButNotTheHostThatWasRouted() throws Exception {
        var server = serving(request -> Reply.ok(request.target()));
        var client = pooled(HttpClients.custom()
                .addRequestInterceptorFirst((request, entity, context) ->
                        request.setUri(URI.create(request.getFirstHeader("To").getValue()))));

        assertThat(text(
                        client,
                        RequestBuilder.get(server.url("/"))
                                .addHeader("To", server.url("/v2?a"))
                                .build()))
                .isEqualTo("/v2?a");
        assertThatThrownBy(() -> text(
                        client,
                        RequestBuilder.get(server.url("/"))
                                .addHeader("To", "https://127.0.0.1:1/")
                                .build()))
                .hasMessageContaining("cannot move");
    }
}
