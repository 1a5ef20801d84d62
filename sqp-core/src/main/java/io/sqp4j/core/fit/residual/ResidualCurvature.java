package io.sqp4j.core.fit.residual;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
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
    private static final double NESTED_STEP = 30 * ResidualDifferences.STEP;

    /** The relative change of u over which the matrix is taken as the same. */
    private static final double NEAR = 1e-2;

    private final ResidualCalls calls;
    private final Linearization at;
    private final SymmetricDifferences differences;
    private final SparseRows pattern;
    private final SparseRows jacobian;
    private final double[] matrix;
    private final double[] slopes;
    private final double[] residuals;
    private final double[] point;
    private final double[] base;

    /** The differences run over z, where x + sizes × z is the point. */
    private final double[] sizes;

    private final double[] origin;
    private final double[] lower;
    private final double[] upper;
    private boolean isKnown;

    ResidualCurvature(ResidualCalls calls, Linearization at, SparseRows pattern) {
        this.calls = calls;
        this.at = at;
        this.pattern = pattern;
        int order = pattern.rowCount;
        jacobian = at.jacobian.withSamePattern();
        matrix = new double[pattern.column.length];
        slopes = new double[jacobian.rowCount];
        residuals = new double[slopes.length];
        point = new double[order];
        base = new double[order];
        sizes = new double[order];
        origin = new double[order];
        lower = new double[order];
        upper = new double[order];
        differences = new SymmetricDifferences(pattern, this::sample, lower, upper);
    }

    void forget() {
        isKnown = false;
    }

    /** Adds the matrix at the linearisation's point to the first entries of an array. */
    void addTo(double[] values, double[] newSlopes) {
        if (!isKnown || !isNear(newSlopes)) {
            isKnown = false;
            Vectors.copy(newSlopes, slopes);
            measure();
            isKnown = true;
        }
        Vectors.addScaled(1, matrix, values, matrix.length);
    }

    private boolean isNear(double[] newSlopes) {
        double allowed = NEAR * Vectors.maxAbs(slopes);
        for (int i = 0; i < slopes.length; i++) {
            if (Math.abs(newSlopes[i] - slopes[i]) > allowed) {
                return false;
            }
        }
        return true;
    }

    private void measure() {
        for (int j = 0; j < sizes.length; j++) {
            sizes[j] = at.lengths.size(j, at.x[j]);
            lower[j] = (at.lengths.lower[j] - at.x[j]) / sizes[j];
            upper[j] = (at.lengths.upper[j] - at.x[j]) / sizes[j];
        }
        boolean isExact = at.differences == null;
        if (isExact) {
            project(at.jacobian, base);
        }
        // Differences of differences need the same formula at both ends.
        if (!(isExact || sample(origin, base))
                || !differences.estimate(origin, base, isExact ? EXACT_STEP : NESTED_STEP, matrix)) {
            Arrays.fill(matrix, 0);
            return;
        }
        unscale();
    }

    private void unscale() {
        for (int i = 0; i < sizes.length; i++) {
            for (int k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) {
                matrix[k] /= sizes[i] * sizes[pattern.column[k]];
            }
        }
    }

    private boolean sample(double[] z, double[] values) {
        for (int j = 0; j < z.length; j++) {
            point[j] = Vectors.clamp(at.x[j] + sizes[j] * z[j], at.lengths.lower[j], at.lengths.upper[j]);
        }
        ResidualDifferences inner = at.differences;
        boolean isDefined = inner == null
                ? calls.sampleJacobian(point, jacobian)
                : calls.sample(point, residuals) && inner.forward(point, residuals, jacobian);
        project(jacobian, values);
        return isDefined;
    }

    private void project(SparseRows matrixAtPoint, double[] values) {
        Arrays.fill(values, 0);
        matrixAtPoint.addTransposed(1, slopes, 0, values);
        Vectors.multiply(sizes, values);
    }
}
