package dev.hawser.api.entity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hc.core5.http.message.BasicNameValuePair;
import org.junit.jupiter.api.Test;

class UrlEncodedFormEntityTest {

    @Test
    void valuesStayValues() throws IOException {
        var form = new UrlEncodedFormEntity(List.of(
                new BasicNameValuePair("a b", "1+1=2&c=é🙂%\r\n"),
                new BasicNameValuePair("a b", ""),
                new BasicNameValuePair("flag", null)));
        assertThat(new String(Transfer.WRITTEN.bytes(form), UTF_8))
                .isEqualTo("a+b=1%2B1%3D2%26c%3D%C3%A9%F0%9F%99%82%25%0D%0A&a+b=&flag");
        assertThat(form.getContentType()).isEqualTo("application/x-www-form-urlencoded");
    }

    @Test
    void anotherCharsetIsNamed() throws IOException {
        var form = new UrlEncodedFormEntity(List.of(new BasicNameValuePair("q", "é")), ISO_8859_1);
        assertThat(new String(Transfer.WRITTEN.bytes(form), UTF_8)).isEqualTo("q=%E9");
        assertThat(form.getContentType()).endsWith("; charset=ISO-8859-1");
    }

    @Test
    void textThatWouldBeLostIsRefused() {
        assertThatThrownBy(() -> new UrlEncodedFormEntity(List.of(new BasicNameValuePair("pw", "世")), ISO_8859_1))
                .hasMessage("The form field \"pw\" has a character that ISO-8859-1 cannot encode");
        assertThatThrownBy(() -> new UrlEncodedFormEntity(Map.of("q", "🙂".substring(1))))
                .isInstanceOf(IllegalArgumentException.class);
    }
}
