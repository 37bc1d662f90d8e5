package dev.hawser.consumers.classic;

import com.sun.net.httpserver.HttpServer;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;

/** Makes a call that needs every module of the classic client, and the bundled suffix list. */
public final class Main {

    private Main() {}

    /** Prints the cookie that came back, and the module that the client was loaded from. */
    public static void main(String[] args) throws IOException {
        InetAddress loopback = InetAddress.getByName("127.0.0.1");
        HttpServer server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
        server.createContext("/", exchange -> {
            String cookie = exchange.getRequestHeaders().getFirst("Cookie");
            exchange.getResponseHeaders().add("Set-Cookie", "wide=1; Domain=co.uk");
            exchange.getResponseHeaders().add("Set-Cookie", "own=1; Domain=example.co.uk");
            exchange.getResponseHeaders().add("Location", "/again");
            exchange.getResponseHeaders().add("Seen", String.valueOf(cookie));
            exchange.sendResponseHeaders(exchange.getRequestURI().getPath().equals("/") ? 302 : 204, -1);
            exchange.close();
        });
        server.start();
        try (CloseableHttpClient client = HttpClients.custom()
                .setDnsResolver(host -> new InetAddress[] {loopback})
                .enableOverloadProtection()
                .build()) {
            var request = new HttpGet(
                    "http://www.example.co.uk:" + server.getAddress().getPort());
            String cookie = client.execute(
                    request, response -> response.getFirstHeader("Seen").getValue());
            System.out.println(cookie + " from "
                    + Objects.toString(HttpClients.class.getModule().getName(), "the class path"));
        } finally {
            server.stop(0);
        }
    }
}
