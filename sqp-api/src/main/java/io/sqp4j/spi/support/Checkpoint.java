package io.sqp4j.spi.support;

import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a solve's budget stop long work that has no place for a budget: making forms, layouts and plans, and calling a user's function
 * from deep inside a model. So the check goes with the thread. Whatever passes a checkpoint is kept only once it is whole.
 */
public abstract class Checkpoint {
    /** So many rows take a few milliseconds at most, even before the JIT has compiled their loop. */
    private static final int ROWS_PER_CHECK = 256;

    private static final int ENTRIES_PER_CHECK = 1 << 15;

    private static final ThreadLocal<@Nullable Checkpoint> CURRENT = new ThreadLocal<>();

    /** Throws to stop the work. Threads that share the work call it too. */
    public abstract void check();

    /** Counts a call of a user's function, on any of those threads. */
    public void countUserCall() {}

    /** Does the independent pieces of a job. Only a solve has the means to use the executor. */
    public void runOn(Executor executor, int pieces, IntConsumer job) {
        sideBySide(null, pieces, job);
    }

    /** Does some work under another check. */
    public static <T> T during(Runnable check, Supplier<T> work) {
        Checkpoint outer = CURRENT.get();
        CURRENT.set(new Checkpoint() {
            @Override
            public void check() {
                check.run();
            }

            @Override
            public void countUserCall() {
                if (outer != null) {
                    outer.countUserCall();
                }
            }
        });
        try {
            return work.get();
        } finally {
            leave(outer);
        }
    }

    /** Makes this the thread's own, and returns what to {@link #leave} it for. */
    public final @Nullable Checkpoint enter() {
        Checkpoint outer = CURRENT.get();
        CURRENT.set(this);
        return outer;
    }

    public static void leave(@Nullable Checkpoint outer) {
        // Removing the entry would cost a small solve more than setting it.
        CURRENT.set(outer);
    }

    public static @Nullable Checkpoint current() {
        return CURRENT.get();
    }

    /** Runs the thread's check, if it has one. */
    public static void reach() {
        Checkpoint current = CURRENT.get();
        if (current != null) {
            current.check();
        }
    }

    /** Runs it now and then in a loop over rows. A short loop never does. */
    public static void reach(int row) {
        if ((row & (ROWS_PER_CHECK - 1)) == ROWS_PER_CHECK - 1) {
            reach();
        }
    }

    /** Runs it now and then in a loop over entries, which take nanoseconds each. */
    public static void reachEntry(int entry) {
        if ((entry & (ENTRIES_PER_CHECK - 1)) == ENTRIES_PER_CHECK - 1) {
            reach();
        }
    }

    /** Runs it, and counts a call of a user's function. */
    public static void beforeUserCall() {
        Checkpoint current = CURRENT.get();
        if (current != null) {
            current.check();
            current.countUserCall();
        }
    }

    /** Does the independent pieces of a job: during a solve on the executor, if there is one, and otherwise in turn. */
    public static void sideBySide(@Nullable Executor executor, int pieces, IntConsumer job) {
        Checkpoint current = CURRENT.get();
        if (executor != null && current != null) {
            current.runOn(executor, pieces, job);
        } else {
            for (int piece = 0; piece < pieces; piece++) {
                job.accept(piece);
            }
        }
    }
}
