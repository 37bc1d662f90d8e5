package dev.hawser.examples;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.entity.MultipartEntityBuilder;
import dev.hawser.api.entity.UrlEncodedFormEntity;
import dev.hawser.api.methods.HttpPost;
import dev.hawser.classic.HttpClients;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpHost;

/** Posts a form, and a file beside a field. */
public final class FormsAndUploads {

    private FormsAndUploads() {}

    /** Returns both requests as the server saw them. */
    public static String run(HttpHost server) throws IOException {
        Path file = Files.writeString(Files.createTempFile("manifest", ".txt"), "12 crates");
        try (CloseableHttpClient client = HttpClients.createDefault()) {
            HttpPost form = new HttpPost("/echo");
            form.setEntity(new UrlEncodedFormEntity(Map.of("port", "Århus & Kiel")));

            HttpPost upload = new HttpPost("/echo");
            upload.setEntity(MultipartEntityBuilder.create()
                    .addTextBody("ship", "Hawser")
                    .addBinaryBody("manifest", file, ContentType.TEXT_PLAIN, "manifest.txt")
                    .build());

            var text = new BasicResponseHandler();
            return client.execute(server, form, text) + "\n" + client.execute(server, upload, text);
        } finally {
            Files.delete(file);
        }
    }
}
