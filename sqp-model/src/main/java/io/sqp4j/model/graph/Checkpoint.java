package io.sqp4j.model.graph;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a solver's budget stop the long work of a model: making its forms, planning its derivatives, and calling a user's function.
 * That happens deep below methods of the public problem that have no place for a budget, so the check goes with the thread. A form
 * or a plan is kept only once it is whole.
 */
public final class Checkpoint {
    /** So many rows take a few milliseconds at most, even before the JIT has compiled their loop. */
    private static final int ROWS_PER_CHECK = 256;

    private static final ThreadLocal<@Nullable Runnable> CHECK = new ThreadLocal<>();

    private Checkpoint() {}

    /** Does some work, in which the checkpoints run a check that may throw. */
    public static <T> T during(Runnable check, Supplier<T> work) {
        Runnable outer = CHECK.get();
        CHECK.set(check);
        try {
            return work.get();
        } finally {
            // Removing the entry would cost a small solve more than setting it.
            CHECK.set(outer);
        }
    }

    /** Runs the thread's check, if it has one. */
    public static void reach() {
        Runnable check = CHECK.get();
        if (check != null) {
            check.run();
        }
    }

    /** Runs it now and then in a loop over rows. */
    public static void reach(int row) {
        if (row % ROWS_PER_CHECK == 0) {
            reach();
        }
    }
}
