package dev.hawser.protocol.internal.auth;

import org.apache.hc.core5.http.message.BasicHeader;

/** A header that the client made, as opposed to one that the caller set. */
final class Answer extends BasicHeader {

    Answer(Role role, String value) {
        super(role.answerHeader, value, true);
    }

    @Override
    public String toString() {
        return getName() + ": (hidden)";
    }
}
