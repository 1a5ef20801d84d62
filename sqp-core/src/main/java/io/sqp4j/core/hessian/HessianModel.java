package io.sqp4j.core.hessian;

import io.sqp4j.Option;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/** Supplies the curvature of the quadratic subproblems: the Hessian of a Lagrangian, or an approximation to it. */
public interface HessianModel {
    /** Returns the value of the option that this model stands for. */
    Option.Hessian kind();

    /** Returns the matrix that {@link #evaluate} writes. Its pattern never changes, but others may overwrite its values. */
    SymmetricMatrix matrix();

    /** Returns whether the matrix is always the problem's own curvature, and not one that the path so far has shaped. */
    boolean isExact();

    /** Returns whether the curvature last written is the problem's own, so that a negative one is worth following. */
    default boolean showsTrueCurvature() {
        return isExact();
    }

    /** Begins a solve. A warm one may keep what the last solve learned. */
    default void beginSolve(boolean warm) {}

    /**
     * Writes the curvature of objectiveWeight × f - yᵀc at a point. The weight is 1, or 0 during restoration.
     */
    void evaluate(Point point, double objectiveWeight, double[] multipliers);

    /** Learns from an accepted step. Both points have their derivatives, and the multipliers are the new ones. */
    default void update(Point from, Point to, double objectiveWeight, double[] multipliers) {}

    /** Learns whether the last step was accepted at its full length. */
    default void noteStep(boolean succeeded) {}

    /**
     * Asks for the problem's own curvature in place of a positive definite stand-in, which cannot tell a minimum from
     * a saddle; or ends that. Returns whether the matrix must be written again.
     */
    default boolean revealCurvature(boolean wanted) {
        return false;
    }

    /** Has any curvature that was measured by differences measured again. */
    default void forgetDifferences() {}

    /** Converts what has been learned to a new working scale. */
    default void rescale(Scaling change) {}
}
