package dev.hawser.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.methods.HttpGet;
import dev.hawser.api.methods.HttpPost;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.EntityUtils;

/** Either client, behind one blocking face. A call ends when its whole body has been read. */
interface Client extends AutoCloseable {

    /** A whole response. */
    record Answer(int status, String text, HttpResponse head) {

        static Answer of(ClassicHttpResponse response) throws IOException {
            HttpEntity entity = response.getEntity();
            return new Answer(
                    response.getCode(),
                    entity == null ? "" : new String(EntityUtils.toByteArray(entity), UTF_8),
                    response);
        }
    }

    Answer call(ClassicHttpRequest request, HttpClientContext context) throws IOException;

    default Answer call(ClassicHttpRequest request) throws IOException {
        return call(request, HttpClientContext.create());
    }

    default Answer get(String url) throws IOException {
        return call(new HttpGet(url));
    }

    default Answer post(String url, HttpEntity body) throws IOException {
        var post = new HttpPost(url);
        post.setEntity(body);
        return call(post);
    }

    /** Makes a call on a thread of its own, and returns its failure, or null. */
    default CompletableFuture<Throwable> inBackground(ClassicHttpRequest request) {
        return CompletableFuture.supplyAsync(
                () -> catchThrowable(() -> call(request)), task -> new Thread(task).start());
    }

    @Override
    void close() throws IOException;
}
