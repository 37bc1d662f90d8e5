package dev.hawser.protocol.internal.resilience;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EndpointsTest {

    private static int of(String line) {
        String[] parts = line.split(" ");
        return Endpoints.of(new BasicHttpRequest(parts[0], null, null, parts.length > 1 ? parts[1] : null));
    }

    @ParameterizedTest
    @CsvSource({
        "GET /users/7/report, GET /users/123456/report",
        "GET /orders/0b9c61f2-aa01, GET /orders/7",
        "GET /search?q=a/b, GET /search",
        "GET, GET /"
    })
    void idsAndQueriesDoNotMakeAnotherEndpoint(String one, String other) {
        assertThat(of(one)).isEqualTo(of(other));
    }

    @ParameterizedTest
    @CsvSource({
        "GET /users/7, POST /users/7",
        "GET /users/7, GET /users/7/report",
        "GET /users/7, GET /users/",
        "GET /v1/users, GET /v2/users",
        "GET /a/b, GET /b/a"
    })
    void methodsAndNamesDo(String one, String other) {
        assertThat(of(one)).isNotEqualTo(of(other));
    }
}
