package dev.hawser.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.HttpClient;
import dev.hawser.api.auth.AuthScope;
import dev.hawser.api.auth.CredentialsProvider;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPut;
import dev.hawser.classic.HttpClientBuilder;
import dev.hawser.classic.HttpClients;
import dev.hawser.protocol.auth.BasicCredentialsProvider;
import dev.hawser.testing.Endpoint;
import dev.hawser.testing.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Random;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;

/** What the interoperability tests share. */
final class Calls {
    static final String USER = "ada";
    static final String PASSWORD = "open-sesame";

    private Calls() {}

    /** Starts a client that trusts the test authority and can look up no name, so that only a proxy can. */
    static HttpClientBuilder client() {
        return HttpClients.custom()
                .setSSLContext(TestCertificates.clientContext())
                .setDnsResolver(host -> {
                    if (!host.equals("127.0.0.1")) {
                        throw new UnknownHostException(host + " was looked up by the client");
                    }
                    return InetAddress.getAllByName(host);
                });
    }

    static CredentialsProvider passwordFor(Endpoint server, String password) {
        return BasicCredentialsProvider.of(
                new AuthScope(server.host()), new UsernamePasswordCredentials(USER, password));
    }

    static String text(HttpClient client, String url) throws IOException {
        return client.execute(new HttpGet(url), new BasicResponseHandler());
    }

    static byte[] bytes(HttpClient client, String url) throws IOException {
        return client.execute(new HttpGet(url), response -> {
            assertThat(response.getCode()).isEqualTo(200);
            return EntityUtils.toByteArray(response.getEntity());
        });
    }

    static int status(HttpClient client, ClassicHttpRequest request) throws IOException {
        return client.execute(request, HttpResponse::getCode);
    }

    static HttpPut put(String url, byte[] content, boolean chunked) {
        var put = new HttpPut(url);
        put.setEntity(new ByteArrayEntity(content, ContentType.APPLICATION_OCTET_STREAM, chunked));
        return put;
    }

    /** Returns random digits, which compress by about half. */
    static byte[] content(int length) {
        var random = new Random(length);
        byte[] content = new byte[length];
        for (int i = 0; i < length; i++) {
            content[i] = (byte) ('0' + random.nextInt(10));
        }
        return content;
    }
}
