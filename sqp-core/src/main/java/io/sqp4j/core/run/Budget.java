package io.sqp4j.core.run;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Status;
import io.sqp4j.core.run.events.Log;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The limits and the interruption of one solve. Long loops call {@link #check()}, which costs about as much as reading
 * the clock. Worker threads may call it too: it looks at the solving thread's interrupt flag, not the caller's.
 */
public final class Budget {
    /** A pass over fewer entries takes a few milliseconds. */
    public static final int LONG_PASS = 2_000_000;

    private static final double NANOS_PER_SECOND = 1e9;

    /** So many rows of the largest dense matrices take a few milliseconds. */
    private static final int ROWS_PER_CHECK = 128;

    private Thread solvingThread = Thread.currentThread();
    private long startNanos = System.nanoTime();
    private long allowedNanos = Long.MAX_VALUE;
    private int mostIterations = Integer.MAX_VALUE;
    private int mostEvaluations = Integer.MAX_VALUE;
    private @Nullable AtomicBoolean cancelled;

    /** Runs {@link #check}. */
    public final Runnable checker = new Runnable() {
        @Override
        public void run() {
            check();
        }
    };

    /** Whether the problem is so large that a few callbacks in a row can take long. */
    public boolean isLarge;

    /** Also ends solves once this flag is set. A batch uses it, since it must not interrupt an executor's threads. */
    public void watch(@Nullable AtomicBoolean cancelled) {
        this.cancelled = cancelled;
    }

    /** Begins work on the current thread with a time limit alone. Until this is first called there is no limit. */
    public void start(long startNanos, double seconds) {
        solvingThread = Thread.currentThread();
        this.startNanos = startNanos;
        allowedNanos = (long) (seconds * NANOS_PER_SECOND);
        mostIterations = Integer.MAX_VALUE;
        mostEvaluations = Integer.MAX_VALUE;
    }

    /** Begins a solve with the limits of some options. */
    public void start(long startNanos, Options limits) {
        start(startNanos, limits.get(Option.TIME_LIMIT));
        mostIterations = limits.get(Option.MAX_ITERATIONS);
        mostEvaluations = limits.get(Option.MAX_EVALUATIONS);
    }

    /** Keeps some evaluations back for the result, but never the first. */
    public void reserveEvaluations(int count) {
        mostEvaluations = Math.max(1, mostEvaluations - count);
    }

    public boolean allowsIteration(long made) {
        return made < mostIterations;
    }

    /** Ends the solve unless it may compute the objective once more. The first time it always may. */
    public void checkEvaluation(long made) {
        if (made >= mostEvaluations) {
            throw new SolveAborted(Status.EVALUATION_LIMIT, "The limit on evaluations was reached.");
        }
        if (made > 0) {
            check();
        }
    }

    /** Returns how many more times the objective may be computed. */
    public long evaluationsLeft(long made) {
        return mostEvaluations - made;
    }

    /** Checks now and then in a pass over the rows of a matrix. A small matrix is never checked. */
    public void checkAt(int row) {
        if (row % ROWS_PER_CHECK == ROWS_PER_CHECK - 1) {
            check();
        }
    }

    /** Checks after a pass over so many entries, if that can have taken long. */
    public void checkAfterPass(int entries) {
        if (entries >= LONG_PASS) {
            check();
        }
    }

    /** Throws {@link SolveAborted} if time is up or the solve is cancelled. */
    public void check() {
        if (solvingThread.isInterrupted()) {
            throw new SolveAborted(Status.CANCELLED, "The solving thread was interrupted.");
        }
        if (cancelled != null && cancelled.get()) {
            throw new SolveAborted(Status.CANCELLED, "The batch was interrupted.");
        }
        if (allowedNanos != Long.MAX_VALUE) {
            long left = allowedNanos - (System.nanoTime() - startNanos);
            if (left < 0) {
                throw new SolveAborted(Status.TIME_LIMIT, "The time limit was reached.");
            }
            Log.loadIfDue(left / NANOS_PER_SECOND);
        }
    }
}
