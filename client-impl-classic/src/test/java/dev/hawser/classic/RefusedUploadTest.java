package dev.hawser.classic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpPut;
import dev.hawser.testing.LeakCheck;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A request that fits the sockets' buffers is written in full, whether or not the server goes on to read it. */
class RefusedUploadTest {
    @RegisterExtension
    final LeakCheck leaks = new LeakCheck();

    @ParameterizedTest(name = "{0} bytes, chunked={1}, answered {2}")
    @CsvSource({
        "70000, false, 407, 3",
        "70000, true, 401, 3",
        "70000, false, 307, 3",
        "70000, false, 200, 1",
        "20000, false, 407, 1"
    })
    void theConnectionIsKeptUnlessALargeBodyWasRefused(int length, boolean chunked, int status, int connections)
            throws IOException {
        ScriptedServer server = leaks.closing(ScriptedServer.serving(request -> Reply.of(status, "answer")));
        CloseableHttpClient client = leaks.closing(HttpClients.custom().build());
        var put = new HttpPut(server.url("/"));
        put.setEntity(new ByteArrayEntity(new byte[length], null, chunked));

        for (int i = 0; i < 3; i++) {
            String answer = client.execute(put, response -> EntityUtils.toString(response.getEntity()));
            assertThat(answer).isEqualTo("answer");
        }

        assertThat(server.connectionCount()).isEqualTo(connections);
    }
}
