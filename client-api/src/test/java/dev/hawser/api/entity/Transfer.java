package dev.hawser.api.entity;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.BasicHttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntities;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/** The two ways in which a body can be taken. */
enum Transfer {
    WRITTEN,
    READ;

    void copy(HttpEntity entity, OutputStream out) throws IOException {
        if (this == WRITTEN) {
            entity.writeTo(out);
        } else {
            try (InputStream in = entity.getContent()) {
                in.transferTo(out);
            }
        }
    }

    byte[] bytes(HttpEntity entity) throws IOException {
        var out = new ByteArrayOutputStream();
        copy(entity, out);
        return out.toByteArray();
    }

    /** Returns sources that fail, fall short and run over. The first closes its output on the way out. */
    static List<HttpEntity> faultySources() {
        HttpEntity failing = HttpEntities.create(
                out -> {
                    try (out) {
                        out.write(new byte[10]);
                        throw new IOException("The disk is gone");
                    }
                },
                ContentType.TEXT_PLAIN);
        return List.of(
                new HttpEntityWrapper(failing) {
                    @Override
                    public InputStream getContent() throws IOException {
                        throw new IOException("The disk is gone");
                    }
                },
                declaring(11),
                declaring(9));
    }

    private static HttpEntity declaring(long length) {
        return new BasicHttpEntity(new ByteArrayInputStream(new byte[10]), length, ContentType.TEXT_PLAIN);
    }
}
