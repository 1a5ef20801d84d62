package io.sqp4j.spi.support;

import io.sqp4j.Problem;
import io.sqp4j.Status;
import org.jspecify.annotations.Nullable;

/** How a controller of sqp-model reaches the real-time iteration of sqp-core. */
public interface RealTimeIteration {
    /** What the solvers of sqp-core implement beside {@link io.sqp4j.Solver}. */
    interface Source {
        /**
         * Returns an iteration.
         *
         * @param functions its constraints lie as the layout says
         * @param otherCost its objective is the part of the cost that is not a square, on the same variables; null if
         *     there is none. It stands apart so that its Hessian does not compute that of the dynamics.
         */
        RealTimeIteration realTimeIteration(Problem functions, @Nullable Problem otherCost, StageLayout layout);
    }

    /** What the last feedback found. The next one overwrites it. */
    final class Report {
        public Status status = Status.OPTIMAL;
        public int iterations;
        public double cost;
        public double violation;
        public double softViolation;
        public double defect;
    }

    /** Takes the first entries of a point for the plan. */
    void load(double[] point);

    /** Takes note that the bounds of variables have changed. The next preparation reads them. */
    void boundsChanged();

    /** Caps the iterations and the time of each phase. */
    void limit(int iterations, double seconds);

    /** Moves the plan on by some stages, and does all that needs no measurement. */
    void prepare(int shift);

    /** Corrects the plan for a measured state, once after each preparation. */
    Report feedback(double[] state);

    /** Returns the plan itself, to read. */
    double[] plan();
}
