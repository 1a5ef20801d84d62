package io.sqp4j.core.method.activeset;

import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;

/** Turns the local model at the current point into a step. */
public interface StepMethod {
    /**
     * Computes a step within a trust radius. On entry the step holds the last one, to start from.
     *
     * @param radiusIsFirm see {@link QuadraticProgram#radiusIsFirm}
     */
    Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step);

    /**
     * Computes a second-order correction: the same subproblem, with the constraints' curvature as seen at the end of
     * the step that was tried (Fletcher, 1982). The two steps may be one object. Returns false if there is none.
     */
    boolean correct(Step tried, Point reached, Step corrected);
}
