package dev.hawser.pool;

import dev.hawser.pool.TestPool.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hc.core5.concurrent.FutureCallback;

/** A callback that notes what it is told. */
final class Recorder implements FutureCallback<Entry> {

    final List<Object> events = new ArrayList<>();
    private final Consumer<Entry> onCompleted;

    Recorder() {
        this(entry -> {});
    }

    Recorder(Consumer<Entry> onCompleted) {
        this.onCompleted = onCompleted;
    }

    @Override
    public void completed(Entry entry) {
        events.add(entry);
        onCompleted.accept(entry);
    }

    @Override
    public void failed(Exception failure) {
        events.add(failure);
    }

    @Override
    public void cancelled() {
        events.add("cancelled");
    }
}
