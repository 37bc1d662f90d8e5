package dev.hawser.stress;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Marks a test class that {@code -Pstress} runs in a JVM of its own, and that proves nothing in a larger heap. */
@Retention(RetentionPolicy.RUNTIME)
@Tag("small-heap")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
@ExtendWith(SmallHeap.Check.class)
@interface SmallHeap {
    final class Check implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) {
            assertThat(Runtime.getRuntime().maxMemory())
                    .as("the heap, which -Pstress sets")
                    .isLessThanOrEqualTo(64L << 20);
        }
    }
}
