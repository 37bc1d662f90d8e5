package dev.hawser.protocol.internal.auth;

import org.apache.hc.core5.http.HttpHeaders;

/** The two kinds of challenger, which differ on the wire by their headers. */
enum Role {
    TARGET(HttpHeaders.WWW_AUTHENTICATE, HttpHeaders.AUTHORIZATION),
    PROXY(HttpHeaders.PROXY_AUTHENTICATE, HttpHeaders.PROXY_AUTHORIZATION);

    final String challengeHeader;
    final String answerHeader;

    Role(String challengeHeader, String answerHeader) {
        this.challengeHeader = challengeHeader;
        this.answerHeader = answerHeader;
    }
}
