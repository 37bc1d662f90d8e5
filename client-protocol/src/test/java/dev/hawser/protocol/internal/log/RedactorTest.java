package dev.hawser.protocol.internal.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.apache.hc.core5.http.message.BasicHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactorTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Authorization       | Bearer s3                        | Bearer REDACTED
            authorization       | s3 s3                            | REDACTED
            Proxy-Authorization | Basic s3                         | Basic REDACTED
            Cookie              | a=s3                             | REDACTED
            Set-Cookie          | a=s3; Path=/                     | REDACTED
            X-API-Key           | s3                               | REDACTED
            PRIVATE-TOKEN       | s3                               | REDACTED
            X-Hub-Signature-256 | s3                               | REDACTED
            Location            | /next?code=s3&state=s3#token=s3  | /next?code=REDACTED&state=REDACTED#token=REDACTED
            Location            | //me:s3@s3@host/a b?q=s3 s3      | //REDACTED@host/a b?q=REDACTED
            Location            | /a;jsessionid=s3/b               | /a;jsessionid=REDACTED/b
            Referer             | https://host/?s3&s3==&s3=&$1=s3  | https://host/?REDACTED&REDACTED&REDACTED&$1=REDACTED
            Link                | <https://host/?page=s3>; rel=up  | <https://host/?page=REDACTED
            X-Callback          | see https://me:s3@host/?a=s3     | see https://REDACTED@host/?a=REDACTED
            WWW-Authenticate    | Basic realm=shop                 | Basic realm=shop
            Idempotency-Key     | 17                               | 17
            Keep-Alive          | timeout=5                        | timeout=5
            Sec-CH-UA-Mobile    | ?0                               | ?0
            """)
    void hidesTheSecretsOfAHeaderUnlessAsked(String name, String value, String shown) {
        assertThat(Redactor.HIDING.header(new BasicHeader(name, value))).isEqualTo(shown);
        assertThat(Redactor.REVEALING.header(new BasicHeader(name, value))).isEqualTo(value);
    }

    @Test
    void hidesAHeaderMarkedSensitive() {
        assertThat(Redactor.HIDING.header(new BasicHeader("X-Tenant", "s3", true)))
                .isEqualTo("REDACTED");
    }

    @Test
    void hidesAUrlInAFailure() {
        assertThat(Redactor.HIDING.failure(new IOException("No luck with http://me:s3@host/?k=s3")))
                .isEqualTo("java.io.IOException: No luck with http://REDACTED@host/?k=REDACTED");
    }
}
