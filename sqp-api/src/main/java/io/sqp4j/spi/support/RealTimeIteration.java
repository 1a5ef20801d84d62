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

        /** Says that a function is undefined. */
        public void setUndefined() {
            status = Status.EVALUATION_ERROR;
            cost = Double.NaN;
            violation = Double.NaN;
            softViolation = Double.NaN;
            defect = Double.NaN;
        }
    }

    /** Takes note that a new plan has been written. */
    void restart();

    /** Takes note that the bounds of variables or rows have changed. The next preparation reads them. */
    void boundsChanged();

    /** Caps the iterations and the time of each phase. */
    void limit(int iterations, double seconds);

    /** Moves the plan on by a stage. The last stage is repeated, and the next step closes the gap that this leaves. */
    void shift();

    /** Does all that needs no measurement. */
    void prepare();

    /** Corrects the plan for the measured states, once after each preparation. */
    Report feedback(double[] state);

    /** Brings the last feedback's report up to date with a plan that has been changed since. */
    void reassess(double[] state);

    /** Returns the plan itself, which may be changed before a preparation. A later phase may return another array. */
    double[] plan();
}
