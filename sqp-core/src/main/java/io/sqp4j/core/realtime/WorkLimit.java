package io.sqp4j.core.realtime;

import io.sqp4j.Status;

/** The cap on one phase of a tick. Unlike the budget of a solve it throws nothing, since that would allocate. */
final class WorkLimit {
    private static final double NANOS_PER_SECOND = 1e9;

    /** The iterations since the phase began. */
    int used;

    /** Why the last iteration was refused. */
    Status reason = Status.ITERATION_LIMIT;

    private int iterations = Integer.MAX_VALUE;
    private long allowedNanos = Long.MAX_VALUE;
    private long began;

    void set(int maxIterations, double seconds) {
        iterations = maxIterations;
        allowedNanos = (long) (seconds * NANOS_PER_SECOND);
    }

    void beginPhase() {
        used = 0;
        reason = Status.ITERATION_LIMIT;
        began = System.nanoTime();
    }

    int remaining() {
        return iterations - used;
    }

    boolean allowsMore() {
        if (used >= iterations) {
            reason = Status.ITERATION_LIMIT;
            return false;
        }
        return hasTime();
    }

    /** Returns whether work may go on that counts as no iteration. */
    boolean hasTime() {
        if (Thread.currentThread().isInterrupted()) {
            reason = Status.CANCELLED;
        } else if (allowedNanos != Long.MAX_VALUE && System.nanoTime() - began >= allowedNanos) {
            reason = Status.TIME_LIMIT;
        } else {
            return true;
        }
        return false;
    }
}
