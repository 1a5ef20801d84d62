package io.sqp4j.core.search;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;

/** Other points within the bounds, for an attempt that cannot use the start as it is. */
final class Displacement {
    private final Bounds bounds;

    Displacement(Bounds bounds) {
        this.bounds = bounds;
    }

    /** Moves each variable by a different amount, since singularities often lie where two are equal. */
    void displace(double[] x, double size, double[] target) {
        for (int j = 0; j < x.length; j++) {
            target[j] = displaced(x, j, size);
        }
    }

    /** Writes one of a sequence of points that spread between the bounds. A variable with an open side keeps its value. */
    void scatter(double[] x, int number, double[] target) {
        for (int j = 0; j < x.length; j++) {
            double lower = bounds.variableLower[j];
            double range = bounds.variableUpper[j] - lower;
            target[j] =
                    Double.isFinite(range) ? lower + range * Vectors.scattered((j + 1) * (j + number) + number) : x[j];
        }
    }

    /**
     * Returns whether a violated row has no slope, as x² + y² ≥ 1 has none at the default start. The barrier step and its
     * restoration see only the rows' linearisation, and would stay there for ever.
     */
    boolean hasFlatViolatedRow(Point point) {
        for (int row = 0; row < point.constraints.length; row++) {
            if (isFlatAndViolated(point, row)) {
                return true;
            }
        }
        return false;
    }

    /** Moves the variables of such rows by about a unit. */
    void leaveFlatRows(Point point, double[] target) {
        Vectors.copy(point.x, target);
        SparseRows jacobian = point.jacobian;
        for (int row = 0; row < jacobian.rowCount; row++) {
            int end = isFlatAndViolated(point, row) ? jacobian.rowStart[row + 1] : 0;
            for (int k = jacobian.rowStart[row]; k < end; k++) {
                target[jacobian.column[k]] = displaced(point.x, jacobian.column[k], 1);
            }
        }
    }

    private boolean isFlatAndViolated(Point point, int row) {
        return bounds.rowExcess(row, point.constraints[row]) > 0 && point.jacobian.rowMax(row) == 0;
    }

    private double displaced(double[] x, int j, double size) {
        double lower = bounds.variableLower[j];
        double upper = bounds.variableUpper[j];
        double spread = 0.5 + 0.5 * Vectors.scattered(j);
        double move = size * spread * Math.min(Math.max(1, Math.abs(x[j])), (upper - lower) / 2);
        boolean fits = x[j] + move > lower && x[j] + move < upper;
        return Vectors.clamp(fits ? x[j] + move : x[j] - move, lower, upper);
    }
}
