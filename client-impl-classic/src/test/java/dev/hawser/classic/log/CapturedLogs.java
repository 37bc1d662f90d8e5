package dev.hawser.classic.log;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Turns Hawser's logs on for a test and keeps what they say. */
final class CapturedLogs extends Handler implements BeforeEachCallback, AfterEachCallback {

    private final Logger logger = Logger.getLogger("dev.hawser");
    private final List<LogRecord> records = new CopyOnWriteArrayList<>();

    @Override
    public void beforeEach(ExtensionContext context) {
        logger.setLevel(Level.FINE);
        logger.setUseParentHandlers(false);
        logger.addHandler(this);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        logger.setLevel(null);
        logger.setUseParentHandlers(true);
        logger.removeHandler(this);
    }

    void logAt(Level level) {
        logger.setLevel(level);
    }

    /** Returns the lines of {@code dev.hawser.name}, without the number of their call. */
    List<String> lines(String name) {
        return records.stream()
                .filter(entry -> entry.getLoggerName().equals("dev.hawser." + name))
                .map(entry -> entry.getMessage().replaceFirst("^call-\\d+ ", ""))
                .toList();
    }

    List<Throwable> thrown() {
        return records.stream()
                .map(LogRecord::getThrown)
                .filter(Objects::nonNull)
                .toList();
    }

    @Override
    public void publish(LogRecord entry) {
        records.add(entry);
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
