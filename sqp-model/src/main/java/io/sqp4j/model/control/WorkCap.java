package io.sqp4j.model.control;

import io.sqp4j.spi.support.RealTimeIteration;
import java.time.Duration;

/** The caps that a user puts on each phase of a real-time iteration. */
final class WorkCap {
    /** Enough for the interior method to finish on a hard subproblem, after the active-set method has given up. */
    static final int DEFAULT_ITERATIONS = 100;

    private static final double SECONDS_PER_NANO = 1e-9;

    private final RealTimeIteration iteration;
    private int maxIterations = DEFAULT_ITERATIONS;
    private double seconds = Double.POSITIVE_INFINITY;

    WorkCap(RealTimeIteration iteration) {
        this.iteration = iteration;
        iteration.limit(maxIterations, seconds);
    }

    void setIterations(int iterations) {
        if (iterations < 1) {
            throw new IllegalArgumentException("the cap on iterations is " + iterations + "; it must be at least 1");
        }
        maxIterations = iterations;
        iteration.limit(maxIterations, seconds);
    }

    void setTime(Duration limit) {
        if (limit.isNegative()) {
            throw new IllegalArgumentException("the time limit is " + limit + "; it must not be negative");
        }
        seconds = (double) limit.toSeconds() + limit.toNanosPart() * SECONDS_PER_NANO;
        iteration.limit(maxIterations, seconds);
    }
}
