package io.sqp4j.core.fit.residual;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.SymmetricDifferences;
import java.util.Arrays;

/**
 * Σᵢ uᵢ ∇²rᵢ, the part of the Hessian that Gauss and Newton leave out, by differences of Jᵀu for a fixed u. Its error is
 * then in proportion to the residuals, and does not spoil JᵀJ. It is dear, so it serves again at a point nearby.
 */
final class ResidualCurvature {
    /** The relative length for a Jacobian that is exact to round-off. */
    private static final double EXACT_STEP = 1e-7;

    /** Differences of differences must be much longer than the inner ones. */
    private static final double NESTED_STEP = 30 * Differences.CENTRAL_STEP;

    /** The relative change of u over which the matrix is taken as the same. */
    private static final double NEAR = 1e-2;

    private final Linearization at;
    private final SymmetricDifferences differences;

    private final SparseRows jacobian;
    private final double[] matrix;
    private final double[] slopes;
    private final double[] residuals;

    private final double[] base;

    private boolean isKnown;

    ResidualCurvature(Linearization at, SparseRows pattern) {
        this.at = at;

        jacobian = at.jacobian.withSamePattern();
        matrix = new double[pattern.column.length];
        slopes = new double[jacobian.rowCount];
        residuals = new double[slopes.length];
        base = new double[pattern.rowCount];
        differences = new SymmetricDifferences(pattern, this::sample, at.lengths);
    }

    void forget() {
        isKnown = false;
    }

    /** Adds the matrix at the linearisation's point to the first entries of an array. */
    void addTo(double[] values, double[] newSlopes) {
        if (!isKnown || !Vectors.isNear(newSlopes, slopes, NEAR)) {
            isKnown = false;
            Vectors.copy(newSlopes, slopes);
            measure();
            isKnown = true;
        }
        Vectors.addScaled(1, matrix, values, matrix.length);
    }

    private void measure() {
        boolean isExact = at.differences == null;
        if (isExact) {
            project(at.jacobian, base);
        }
        // Differences of differences need the same formula at both ends.
        if (!(isExact || sample(at.x, base))
                || !differences.estimate(at.x, base, isExact ? EXACT_STEP : NESTED_STEP, matrix)) {
            Arrays.fill(matrix, 0);
        }
    }

    private boolean sample(double[] point, double[] values) {
        Differences inner = at.differences;
        boolean isDefined = inner == null
                ? at.sampleJacobian(point, jacobian)
                : at.sample(point, residuals)
                        && inner.estimate(
                                point, residuals, Accuracy.FORWARD, Differences.CENTRAL_STEP, jacobian.values);
        project(jacobian, values);
        return isDefined;
    }

    private void project(SparseRows matrixAtPoint, double[] values) {
        Arrays.fill(values, 0);
        matrixAtPoint.addTransposed(1, slopes, 0, values);
    }
}
