package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.backoff.AIMDBackoffManager;
import dev.hawser.pool.connect.SSLConnectionSocketFactory;
import dev.hawser.pool.http.PoolingHttpClientConnectionManager;
import dev.hawser.protocol.LaxRedirectStrategy;
import dev.hawser.routing.DefaultRoutePlanner;
import dev.hawser.testing.Peer;
import dev.hawser.testing.Reply;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.impl.HttpProcessors;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.BufferedHttpEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BuilderTest extends ClientTest {

    private static final HttpHost PROXY = new HttpHost("127.0.0.1", 1);

    static Stream<Arguments> contradictions() {
        Supplier<HttpClientBuilder> managed =
                () -> HttpClients.custom().setConnectionManager(new PoolingHttpClientConnectionManager());
        return Stream.of(
                Arguments.of(
                        "setConnectionManager setMaxConnTotal", managed.get().setMaxConnTotal(1)),
                Arguments.of(
                        "setConnectionManager setMaxConnPerRoute", managed.get().setMaxConnPerRoute(1)),
                Arguments.of(
                        "setConnectionManager setSSLContext",
                        managed.get().setSSLContext(TestCertificates.clientContext())),
                Arguments.of(
                        "setConnectionManager setAddressFilter", managed.get().setAddressFilter(address -> false)),
                Arguments.of(
                        "setConnectionManager setDefaultSocketConfig",
                        managed.get().setDefaultSocketConfig(SocketConfig.DEFAULT)),
                Arguments.of(
                        "setConnectionManagerShared evictExpiredConnections",
                        managed.get().setConnectionManagerShared(true).evictExpiredConnections()),
                Arguments.of(
                        "setConnectionManagerShared setConnectionManager",
                        HttpClients.custom().setConnectionManagerShared(true)),
                Arguments.of(
                        "setSSLSocketFactory setSSLHostnameVerifier",
                        HttpClients.custom()
                                .setSSLSocketFactory(new SSLConnectionSocketFactory())
                                .setSSLHostnameVerifier((host, session) -> true)),
                Arguments.of(
                        "setProxy setRoutePlanner",
                        HttpClients.custom().setProxy(PROXY).setRoutePlanner(new DefaultRoutePlanner())),
                Arguments.of(
                        "disableRedirectHandling setRedirectStrategy",
                        HttpClients.custom()
                                .disableRedirectHandling()
                                .setRedirectStrategy(LaxRedirectStrategy.INSTANCE)),
                Arguments.of(
                        "setHttpProcessor setUserAgent",
                        HttpClients.custom()
                                .setHttpProcessor(HttpProcessors.client())
                                .setUserAgent("x")),
                Arguments.of(
                        "replaceExec disableAutomaticRetries",
                        HttpClients.custom().disableAutomaticRetries().replaceExec(ChainStage.RETRY, next -> next)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("contradictions")
    void refusesContradictionsNamingBoth(String setters, HttpClientBuilder builder) {
        assertThatThrownBy(builder::build)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll(setters.split(" "));
    }

    @Test
    void makesAPoolOfFiftyARouteAndTwoHundredInTotal() {
        var limits = new ArrayList<Integer>();
        for (var builder : List.of(HttpClients.custom(), HttpClients.custom().setMaxConnPerRoute(300))) {
            client(builder.setBackoffManagerFactory(made -> {
                limits.addAll(List.of(made.getDefaultMaxPerRoute(), made.getMaxTotal()));
                return new AIMDBackoffManager(made);
            }));
        }
        assertThat(limits).containsExactly(50, 200, 300, 300);
    }

    @Test
    void putsExecutorsInTheirPlaces() throws Exception {
        var server = scripted(
                Peer::readRequest,
                peer -> peer.serve(request -> request.target().equals("/") ? Reply.redirect(302, "/x") : Reply.ok("")));
        var entered = new ArrayList<String>();
        Function<String, UnaryOperator<ClientExecChain>> noting = name -> next -> (route, request, context, aware) -> {
            entered.add(name + (request.containsHeader("Host") ? "+" : ""));
            return next.execute(route, request, context, aware);
        };
        var client = client(HttpClients.custom()
                .replaceExec(ChainStage.MAIN, noting.apply("main"))
                .addExecBefore(ChainStage.BACKOFF, noting.apply("attempt"))
                .addExecBefore(ChainStage.RETRY, noting.apply("hop"))
                .addExecBefore(ChainStage.REDIRECT, noting.apply("a"))
                .addExecBefore(ChainStage.REDIRECT, noting.apply("b")));

        get(client, server.url("/"));

        assertThat(String.join(" ", entered)).isEqualTo("a b hop attempt main+ attempt main+ hop attempt main+");
    }

    @Test
    void usesASuppliedProcessorAndRequestExecutor() throws Exception {
        var server = serving(request -> Reply.ok(request.header("User-Agent")));
        var client = pooled(HttpClients.custom()
                .setHttpProcessor(HttpProcessors.client("own"))
                .setRequestExecutor(new HttpRequestExecutor() {
                    @Override
                    public ClassicHttpResponse execute(
                            ClassicHttpRequest request, HttpClientConnection connection, HttpContext context)
                            throws IOException, HttpException {
                        var copy = new BasicClassicHttpResponse(203);
                        copy.setEntity(new BufferedHttpEntity(
                                super.execute(request, connection, context).getEntity()));
                        return copy;
                    }
                }));

        try (var response = client.execute(new HttpGet(server.url("/")))) {
            assertThat(response.getCode() + EntityUtils.toString(response.getEntity()))
                    .isEqualTo("203own");
        }
    }
}
