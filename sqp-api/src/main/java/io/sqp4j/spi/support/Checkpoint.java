package io.sqp4j.spi.support;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a solve's budget stop long work that has no place for a budget: making forms, layouts and plans, and calling a user's function
 * from deep inside a model. So the check goes with the thread. Whatever passes a checkpoint is kept only once it is whole.
 */
public final class Checkpoint {
    /** So many rows take a few milliseconds at most, even before the JIT has compiled their loop. */
    private static final int ROWS_PER_CHECK = 256;

    private static final int ENTRIES_PER_CHECK = 1 << 15;

    private static final ThreadLocal<@Nullable Checkpoint> CURRENT = new ThreadLocal<>();

    private final Runnable check;
    private final AtomicLong userCalls;

    /** The check throws to stop the work. Threads that share the work run it too. */
    public Checkpoint(Runnable check) {
        this(check, new AtomicLong());
    }

    private Checkpoint(Runnable check, AtomicLong userCalls) {
        this.check = check;
        this.userCalls = userCalls;
    }

    /** Returns one with another check, which adds to the thread's count of calls. */
    static Checkpoint within(Runnable check) {
        Checkpoint outer = CURRENT.get();
        return outer == null ? new Checkpoint(check) : new Checkpoint(check, outer.userCalls);
    }

    /** Does some work under another check. */
    public static <T> T during(Runnable check, Supplier<T> work) {
        Checkpoint outer = within(check).enter();
        try {
            return work.get();
        } finally {
            leave(outer);
        }
    }

    /** Makes this the thread's own, and returns what to {@link #leave} it for. */
    public @Nullable Checkpoint enter() {
        Checkpoint outer = CURRENT.get();
        CURRENT.set(this);
        return outer;
    }

    public static void leave(@Nullable Checkpoint outer) {
        // Removing the entry would cost a small solve more than setting it.
        CURRENT.set(outer);
    }

    /** Returns the thread's check, for other threads to run. */
    public static Runnable check() {
        Checkpoint current = CURRENT.get();
        return current == null ? () -> {} : current.check;
    }

    /** Runs the thread's check, if it has one. */
    public static void reach() {
        Checkpoint current = CURRENT.get();
        if (current != null) {
            current.check.run();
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
            current.check.run();
            current.userCalls.incrementAndGet();
        }
    }

    /** Returns whether there are calls to take. */
    public boolean hasUserCalls() {
        return userCalls.get() > 0;
    }

    /** Returns the calls of users' functions since this was last asked. */
    public long takeUserCalls() {
        return hasUserCalls() ? userCalls.getAndSet(0) : 0;
    }
}
