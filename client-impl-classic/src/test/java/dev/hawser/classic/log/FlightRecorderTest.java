package dev.hawser.classic.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.BasicResponseHandler;
import dev.hawser.api.CloseableHttpClient;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.classic.HttpClients;
import dev.hawser.testing.Reply;
import dev.hawser.testing.ScriptedServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlightRecorderTest {

    @Test
    void aRecordingStartedLaterHasTheCallsWithoutTheirSecrets(@TempDir Path directory) throws IOException {
        Path file = directory.resolve("calls.jfr");
        var dropped = new AtomicBoolean();
        try (ScriptedServer server = ScriptedServer.serving(request -> switch (request.target()) {
                    case "/a?key=s3cret" ->
                        dropped.getAndSet(true) ? Reply.redirect(302, "/b?code=s3cret") : Reply.drop();
                    default -> Reply.ok("done", "Connection: close");
                });
                CloseableHttpClient client = HttpClients.custom().build()) {
            client.execute(new HttpGet(server.url("/unrecorded")), new BasicResponseHandler());
            try (var recording = new Recording()) {
                recording.start();
                client.execute(new HttpGet(server.url("/a?key=s3cret")), new BasicResponseHandler());
                recording.dump(file);
            }

            List<RecordedEvent> events = RecordingFile.readAllEvents(file);
            RecordedEvent call = only(events, "Call");
            assertThat(call.getString("url")).isEqualTo(server.url("/a?key=REDACTED"));
            assertThat(call.getInt("status")).isEqualTo(200);
            assertThat(call.getInt("requests")).isEqualTo(3);
            assertThat(call.getDuration("firstByte")).isPositive().isLessThan(call.getDuration());
            assertThat(only(events, "Retry").getString("failure")).contains("NoHttpResponseException");
            assertThat(only(events, "Redirect").getString("location")).isEqualTo(server.url("/b?code=REDACTED"));
            assertThat(named(events, "ConnectionStep"))
                    .filteredOn(step -> step.getString("step").equals("TCP"))
                    .map(step -> step.getLong("callId"))
                    .containsExactly(call.getLong("callId"), call.getLong("callId"));
            assertThat(Files.readString(file, ISO_8859_1)).contains("REDACTED").doesNotContain("s3cret");
        }
    }

    private static List<RecordedEvent> named(List<RecordedEvent> events, String name) {
        return events.stream()
                .filter(event -> event.getEventType().getName().equals("dev.hawser." + name))
                .toList();
    }

    private static RecordedEvent only(List<RecordedEvent> events, String name) {
        assertThat(named(events, name)).hasSize(1);
        return named(events, name).get(0);
    }
}
