package dev.hawser.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.HttpClientContext;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import org.junit.jupiter.api.Test;

class HandlerFormsTest extends AsyncFixture {

    @Test
    void aHandlerGoesWithATargetAContextOrBoth() {
        ScriptedServer server = serving(request -> Reply.ok(request.target()));
        CloseableHttpAsyncClient client = client();
        HttpClientContext context = HttpClientContext.create();
        var text = new BasicResponseHandler();

        assertThat(client.execute(server.host(), new HttpGet("/a"), text).join())
                .isEqualTo("/a");
        assertThat(client.execute(new HttpGet(server.url("/b")), text, context).join())
                .isEqualTo("/b");
        assertThat(context.getRequest().getPath()).isEqualTo("/b");
        assertThat(client.execute(server.host(), new HttpGet("/c"), text, context)
                        .join())
                .isEqualTo("/c");
        assertThat(context.getRequest().getPath()).isEqualTo("/c");
    }
}
