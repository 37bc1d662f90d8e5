package dev.hawser.protocol.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Security;
import java.util.HexFormat;
import org.apache.hc.core5.http.HttpEntity;
import org.jspecify.annotations.Nullable;

/** The hash functions of RFC 7616. */
enum DigestAlgorithm {
    MD5("MD5", "MD5"),
    SHA_256("SHA-256", "SHA-256"),
    SHA_512_256("SHA-512-256", "SHA-512/256");

    private final String token;
    private final String jdkName;

    DigestAlgorithm(String token, String jdkName) {
        this.token = token;
        this.jdkName = jdkName;
    }

    /** Returns null for an unknown name, or one that this JVM lacks, as it may MD5 in FIPS mode. */
    static @Nullable DigestAlgorithm named(String token) {
        for (DigestAlgorithm algorithm : values()) {
            if (algorithm.token.equalsIgnoreCase(token)
                    && Security.getProviders("MessageDigest." + algorithm.jdkName) != null) {
                return algorithm;
            }
        }
        return null;
    }

    /** Hashes the parts, joined by colons. Each character stands for one byte. */
    String hash(String... parts) {
        return HexFormat.of()
                .formatHex(newDigest().digest(String.join(":", parts).getBytes(ISO_8859_1)));
    }

    String hashBody(@Nullable HttpEntity body) throws IOException {
        MessageDigest digest = newDigest();
        if (body != null) {
            body.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    private MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance(jdkName);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("The security provider of " + jdkName + " has been removed", e);
        }
    }
}
