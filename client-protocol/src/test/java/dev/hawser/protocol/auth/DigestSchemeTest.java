package dev.hawser.protocol.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hawser.api.HttpClientContext;
import dev.hawser.api.auth.AuthChallenge;
import dev.hawser.api.auth.Credentials;
import dev.hawser.api.auth.UsernamePasswordCredentials;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import org.apache.hc.core5.http.io.entity.InputStreamEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DigestSchemeTest {

    private static final String NONCE = "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v";
    private static final String CNONCE = "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ";
    private static final Credentials MUFASA = new UsernamePasswordCredentials("Mufasa", "Circle of Life");
    private static final Credentials JASON = new UsernamePasswordCredentials("Jäsøn Doe", "Secret, or not?");

    private static DigestScheme scheme(String clientNonce, String... pairs) {
        var parameters = new HashMap<>(Map.of("realm", "http-auth@example.org", "nonce", NONCE));
        for (int i = 0; i < pairs.length; i += 2) {
            parameters.put(pairs[i], pairs[i + 1]);
        }
        return DigestScheme.of(new AuthChallenge("Digest", null, parameters), clientNonce);
    }

    private static String answer(DigestScheme scheme, Credentials user, String path) throws IOException {
        return scheme.answer(user, new BasicHttpRequest("GET", path), path, HttpClientContext.create());
    }

    @ParameterizedTest
    @CsvSource({
        "MD5, 8ca523f5e9506fed4657c9700eebdbec",
        "SHA-256, 753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
    })
    void matchesTheFirstExampleOfRfc7616(String algorithm, String response) throws IOException {
        DigestScheme scheme = scheme(CNONCE, "qop", "auth, auth-int", "algorithm", algorithm, "opaque", "FQhe/qaU");

        assertThat(answer(scheme, MUFASA, "/dir/index.html"))
                .isEqualTo("Digest username=\"Mufasa\", realm=\"http-auth@example.org\", uri=\"/dir/index.html\","
                        + " algorithm=" + algorithm + ", nonce=\"" + NONCE + "\", nc=00000001, cnonce=\"" + CNONCE
                        + "\", qop=auth, response=\"" + response + "\", opaque=\"FQhe/qaU\"");
    }

    /** The RFC prints truncated SHA-512 by mistake. These are the values for SHA-512/256. */
    @Test
    void matchesTheSecondExampleOfRfc7616() throws IOException {
        DigestScheme scheme = scheme(
                "NTg6RKcb9boFIAS3KrFK9BGeh+iDa/sm6jUMp2wds69v",
                "realm",
                "api@example.org",
                "nonce",
                "5TsQWLVdgBdmrQ0XsxbDODV+57QdFR34I9HAbC/RVvkK",
                "qop",
                "auth",
                "algorithm",
                "SHA-512-256",
                "userhash",
                "true");

        assertThat(answer(scheme, JASON, "/doe.json"))
                .contains("username=\"793263caabb707a56211940d90411ea4a575adeccb7e360aeb624ed06ece9b0b\"")
                .contains("response=\"3798d4131c277846293534c3edc11bd8a5e4cdcbff78b05db9d95eeb1cec68a5\"")
                .endsWith("userhash=true");
    }

    @Test
    void sendsANonAsciiNameAsTheServerCanReadIt() throws IOException {
        assertThat(answer(scheme(CNONCE, "charset", "UTF-8"), JASON, "/"))
                .startsWith("Digest username*=UTF-8''J%C3%A4s%C3%B8n%20Doe, ");
        assertThat(answer(scheme(CNONCE), JASON, "/")).startsWith("Digest username=\"JÃ¤sÃ¸n Doe\", ");
    }

    @Test
    void textStaysText() throws IOException {
        assertThat(answer(scheme(CNONCE, "realm", "a\"b\\"), new UsernamePasswordCredentials("x\", y", ""), "/"))
                .startsWith("Digest username=\"x\\\", y\", realm=\"a\\\"b\\\\\", ");
        assertThat(answer(scheme(CNONCE), new UsernamePasswordCredentials("x\r\nEvil: 1", ""), "/"))
                .startsWith("Digest username*=UTF-8''x%0D%0AEvil%3A%201, ");
    }

    @Test
    void declinesWhatItCannotDo() {
        assertThat(scheme(CNONCE, "algorithm", "SHA-1")).isNull();
        assertThat(scheme(CNONCE, "qop", "auth-conf")).isNull();
        assertThat(DigestScheme.of(new AuthChallenge("Digest", null, Map.of("realm", "r"))))
                .isNull();

        var upload = new BasicClassicHttpRequest("POST", "/");
        upload.setEntity(new InputStreamEntity(InputStream.nullInputStream(), null));
        assertThat(scheme(CNONCE, "qop", "auth-int").canAnswer(MUFASA, upload)).isFalse();
        assertThat(scheme(CNONCE, "qop", "auth").canAnswer(MUFASA, upload)).isTrue();
    }
}
