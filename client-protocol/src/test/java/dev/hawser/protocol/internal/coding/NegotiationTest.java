package dev.hawser.protocol.internal.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.RequestConfig;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NegotiationTest {

    private final CodingSettings settings = new CodingSettings();
    private final HttpClientContext context = HttpClientContext.create();
    private final HttpRequest request = new BasicHttpRequest("GET", "/");
    private final ClassicHttpResponse response = Encoded.response("gzip", InputStream.nullInputStream());

    @Test
    void asksForEveryCodingThatItCanDecode() {
        assertThat(accepted()).containsExactly("gzip, deflate, br, zstd");
    }

    @Test
    void aRegistryReplacesTheStandardDecoders() {
        settings.decoders = Map.of("Plain", in -> in);
        assertThat(accepted()).containsExactly("plain");
        assertUntouched();
    }

    @Test
    void leavesTheCallersChoice() {
        request.addHeader("accept-encoding", "identity");
        assertThat(accepted()).containsExactly("identity");
    }

    @Test
    void doesNotAskForARangeCompressed() {
        request.addHeader("Range", "bytes=5-");
        assertThat(accepted()).isEmpty();
    }

    @Test
    void aRequestCanTurnItOff() {
        context.setRequestConfig(
                RequestConfig.custom().setContentCompressionEnabled(false).build());
        assertThat(accepted()).isEmpty();
        assertUntouched();
    }

    @Test
    void dropsTheHeadersThatDescribeTheEncodedBody() {
        response.addHeader("Content-Encoding", "deflate");
        response.addHeader("Content-Length", "20");
        response.addHeader("Content-MD5", "x");
        response.addHeader("ETag", "y");
        Codings.of(settings).decode(response, context);
        assertThat(response.getHeaders()).extracting(Header::getName).containsExactly("ETag");
        assertThat(response.getEntity().getContentEncoding()).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"compress", "gzip, aes128gcm", "UTF-8, gzip", "identity", ""})
    void anUnknownCodingLeavesTheWholeStack(String coding) {
        response.setHeader("Content-Encoding", coding);
        assertUntouched();
    }

    @ParameterizedTest
    @ValueSource(ints = {204, 206, 304})
    void aResponseWithoutTheWholeBodyIsLeft(int status) {
        response.setCode(status);
        assertUntouched();
    }

    @Test
    void theAnswerToHeadIsLeft() {
        context.setRequest(new BasicHttpRequest("HEAD", "/"));
        assertUntouched();
    }

    @Test
    void badSettingsAreRefused() {
        settings.disabled = true;
        assertThat(Codings.of(settings)).isNull();
        settings.maxDecodedSize = -1L;
        assertThatThrownBy(this::accepted)
                .hasMessage("disableContentCompression contradicts setMaxDecodedSize: remove one of them");
        settings.disabled = false;
        assertThatThrownBy(this::accepted).hasMessageContaining("negative");
        settings.maxDecodedSize = null;
        settings.decoders = Map.of("a\r\nb", in -> in);
        assertThatThrownBy(this::accepted).hasMessageContaining("\"a\\r\\nb\" cannot be");
    }

    private List<String> accepted() {
        Codings.of(settings).process(request, null, context);
        return Stream.of(request.getHeaders("Accept-Encoding"))
                .map(Header::getValue)
                .toList();
    }

    private void assertUntouched() {
        HttpEntity entity = response.getEntity();
        Header[] headers = response.getHeaders();
        Codings.of(settings).decode(response, context);
        assertThat(response.getEntity()).isSameAs(entity);
        assertThat(response.getHeaders()).isEqualTo(headers);
    }
}
