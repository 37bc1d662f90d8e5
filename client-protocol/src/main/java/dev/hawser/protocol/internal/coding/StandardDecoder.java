package dev.hawser.protocol.internal.coding;

import dev.hawser.protocol.coding.ContentDecoderFactory;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The built-in codings. Optional libraries are reached by reflection, so that they are nobody's dependency. */
public enum StandardDecoder implements ContentDecoderFactory {
    GZIP(null),
    DEFLATE(null),
    BR("org.brotli.dec.BrotliInputStream"),
    ZSTD("com.github.luben.zstd.ZstdInputStream");

    private final @Nullable String libraryClass;

    StandardDecoder(@Nullable String libraryClass) {
        this.libraryClass = libraryClass;
    }

    /** Returns the decoders that can work in this JVM, by coding. */
    public static Map<String, ContentDecoderFactory> available() {
        var decoders = new LinkedHashMap<String, ContentDecoderFactory>();
        for (StandardDecoder decoder : values()) {
            if (decoder.isAvailable()) {
                decoders.put(decoder.name().toLowerCase(Locale.ROOT), decoder);
            }
        }
        return decoders;
    }

    @Override
    public InputStream decode(InputStream encoded) throws IOException {
        if (libraryClass == null) {
            return PushDecoderStream.of(encoded, newPushDecoder());
        }
        try {
            return Class.forName(libraryClass)
                    .asSubclass(InputStream.class)
                    .getConstructor(InputStream.class)
                    .newInstance(encoded);
        } catch (ReflectiveOperationException | LinkageError e) {
            Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
            throw new IOException("Could not start decoding with " + libraryClass + ": " + cause, cause);
        }
    }

    boolean canPush() {
        return libraryClass == null;
    }

    /** Only for a coding that {@link #canPush}. */
    InflateDecoder newPushDecoder() {
        return new InflateDecoder(this == DEFLATE);
    }

    private boolean isAvailable() {
        // Looking for the file loads no class, and modules do not hide class files.
        return libraryClass == null
                || StandardDecoder.class.getClassLoader().getResource(libraryClass.replace('.', '/') + ".class")
                        != null;
    }
}
