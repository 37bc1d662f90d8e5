package dev.hawser.async.internal.io;

import dev.hawser.async.internal.Threads;
import dev.hawser.transport.internal.CheapYield;
import java.io.IOException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.LogFactory;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;

/**
 * One I/O thread and its selector. Waking a thread costs about as much as a whole call, so the loop works in turns: it
 * serves the sockets that are ready and the tasks that have gathered, and only then wakes others. Thread-safe.
 */
public final class EventLoop implements Executor {

    /** How many sockets are served before what they have produced is passed on. */
    private static final int SOCKETS_PER_TURN = 16;

    private static final ThreadLocal<@Nullable EventLoop> CURRENT = new ThreadLocal<>();

    private final Selector selector = Selector.open();
    private final Executor fallback;
    private final Thread thread = Threads.newThread(this::run, "hawser-async-io");
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    /** Set while the thread may be blocked in the selector. Whoever clears it wakes the thread, so that only one does. */
    private final AtomicBoolean asleep = new AtomicBoolean();

    private volatile boolean busy;
    private volatile boolean closed;
    private volatile boolean ended;

    // On the loop's thread.
    private final Queue<LoopSocket> ready = new ArrayDeque<>();
    private final Queue<Runnable> afterTurn = new ArrayDeque<>();
    private final CheapYield yielding = new CheapYield();
    private boolean wokeCaller;

    private EventLoop(Executor fallback) throws IOException {
        this.fallback = fallback;
    }

    /** Starts a loop. Tasks that come after its end go to {@code fallback}. */
    static EventLoop start(Executor fallback) throws IOException {
        var loop = new EventLoop(fallback);
        try {
            loop.thread.start();
        } catch (Throwable e) {
            loop.selector.close();
            throw e;
        }
        return loop;
    }

    /** Returns the loop whose thread this is, or null. */
    public static @Nullable EventLoop current() {
        return Threads.isInternal() ? CURRENT.get() : null;
    }

    /** Runs an action when the present turn is over. Only for the loop's own thread. */
    public void afterTurn(Runnable action) {
        afterTurn.add(action);
    }

    /** Runs an action when the current thread's turn is over, or at once if it is no loop's. */
    public static void afterTurnOrNow(Runnable action) {
        EventLoop loop = current();
        if (loop == null) {
            action.run();
        } else {
            loop.afterTurn(action);
        }
    }

    /** Hears that a thread that waited for a call is about to run, and may well start another. Only for the loop's own thread. */
    void onCallerWoken() {
        wokeCaller = true;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        // This adds the task and then reads the flags; the thread sets each and then reads the queue. So none is left.
        wakeUp();
        if (ended) {
            passTasksOn();
        }
    }

    /** Has the selector look again, at sockets whose interest has changed or that have been closed. */
    void wakeUp() {
        if (asleep.get() && asleep.compareAndSet(true, false)) {
            selector.wakeup();
        }
    }

    SelectionKey register(SocketChannel channel, LoopSocket socket) throws IOException {
        if (closed) {
            throw new ClosedSelectorException();
        }
        return channel.register(selector, 0, socket);
    }

    private void run() {
        CURRENT.set(this);
        try {
            while (!closed) {
                select();
                serveSockets();
                letCallersRun();
                runTasks();
            }
            runTasks();
        } catch (ClosedSelectorException e) {
            // The thread was held up for so long that another has ended the loop.
        } catch (Throwable e) {
            log(e);
        } finally {
            CURRENT.remove();
            endTurn();
            end();
        }
    }

    private void select() throws IOException {
        // An interrupt that a user's callback leaves behind would keep the selector from ever waiting.
        Thread.interrupted();
        asleep.set(true);
        if (tasks.isEmpty() && !closed) {
            selector.select(this::collect);
        } else {
            selector.selectNow(this::collect);
        }
        asleep.set(false);
        if (!ready.isEmpty()) {
            busy = ready.size() > 1;
        }
    }

    /** Sockets are served only after the selector has returned, since it holds its lock meanwhile. */
    private void collect(SelectionKey key) {
        ready.add((LoopSocket) key.attachment());
    }

    private void serveSockets() {
        for (int served = 1; !ready.isEmpty(); served++) {
            try {
                ready.remove().onReady();
            } catch (Throwable e) {
                log(e);
            }
            if (served % SOCKETS_PER_TURN == 0) {
                endTurn();
            }
        }
    }

    /** While the loop serves waiting callers, it wakes them before its tasks, so that their next requests share one write. */
    private void letCallersRun() {
        if (wokeCaller && !afterTurn.isEmpty()) {
            wokeCaller = false;
            endTurn();
            if (wokeCaller) {
                yielding.run();
            }
        }
    }

    /** Tasks that come meanwhile wait for the next turn, so that they cannot keep the sockets waiting. */
    private void runTasks() {
        if (!tasks.isEmpty()) {
            Runnable endOfTasks = () -> {};
            tasks.add(endOfTasks);
            for (Runnable task; (task = tasks.poll()) != null && !task.equals(endOfTasks); ) {
                guarded(task);
            }
        }
        endTurn();
    }

    private void endTurn() {
        for (Runnable action; (action = afterTurn.poll()) != null; ) {
            guarded(action);
        }
    }

    private static void guarded(Runnable task) {
        try {
            task.run();
        } catch (Throwable e) {
            log(e);
        }
    }

    private static void log(Throwable failure) {
        LogFactory.getLog("dev.hawser.async").error("An I/O thread failed", failure);
    }

    /** Returns whether several sockets were ready at once, the last time that any was. */
    boolean isBusy() {
        return busy;
    }

    boolean isClosed() {
        return closed;
    }

    /** Asks the thread to close its sockets and end. */
    void close() {
        closed = true;
        wakeUp();
    }

    /** Waits for the thread until a deadline on the system's clock. If users' code holds it up, ends the loop without it. */
    void awaitEnd(long deadline) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (!ended) {
            end();
            thread.interrupt();
        }
    }

    private void end() {
        closed = true;
        try {
            for (SelectionKey key : List.copyOf(selector.keys())) {
                guarded(((LoopSocket) key.attachment())::onShutDown);
            }
        } catch (ClosedSelectorException e) {
            // Another thread has done this.
        }
        Closer.closeQuietly(selector);
        ended = true;
        passTasksOn();
    }

    private void passTasksOn() {
        for (Runnable task; (task = tasks.poll()) != null; ) {
            fallback.execute(task);
        }
    }
}
