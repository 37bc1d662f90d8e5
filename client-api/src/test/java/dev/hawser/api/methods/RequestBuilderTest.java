package dev.hawser.api.methods;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.RequestConfig;
import java.util.List;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.junit.jupiter.api.Test;

class RequestBuilderTest {

    @Test
    void parametersStayTextAndLeaveTheQueryAsItWas() {
        var request = RequestBuilder.get("http://h/p?a=%7e+b")
                .addParameter("k &", "é=1+%41#")
                .addParameter("flag", null)
                .build();

        assertThat(request.getPath()).isEqualTo("/p?a=%7e+b&k%20%26=%C3%A9%3D1%2B%2541%23&flag");
    }

    @Test
    void aCopyHasEverythingAndIsIndependent() {
        var config = RequestConfig.custom().setSocketTimeout(5).build();
        var entity = new StringEntity("x");
        var original = RequestBuilder.put("https://h:1/p")
                .addHeader("A", "1")
                .addHeader("A", "2")
                .setEntity(entity)
                .setConfig(config)
                .setVersion(HttpVersion.HTTP_1_0)
                .build();

        var copy = RequestBuilder.copy(original).setHeader("a", "3").build();

        assertThat(copy).hasToString("PUT https://h:1/p");
        assertThat(List.of(copy.getEntity(), copy.getConfig(), copy.getVersion()))
                .containsExactly(entity, config, HttpVersion.HTTP_1_0);
        assertThat(copy.getHeaders()).extracting(Header::getValue).containsExactly("3");
        assertThat(original.getHeaders()).hasSize(2);
    }
}
