package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;

/** Scales every row and column of a {@link KktSystem} to a largest entry near 1. */
final class Equilibration {
    /** Variables with less than this fraction of the typical curvature are scaled as if they had that much. */
    private static final double LEAST_CURVATURE_FRACTION = 1e-4;

    /** Zero for an unknown that is left out. */
    final double[] scale;

    /** What is added to the scaled matrix's diagonal. It is spent once that has been factored. */
    final double[] added;

    private final SymmetricMatrix hessian;
    private final double[] diagonal;
    private final int variables;
    private int flatVariables;
    private int activeRows;

    Equilibration(SymmetricMatrix hessian, double[] diagonal) {
        this.hessian = hessian;
        this.diagonal = diagonal;
        variables = hessian.order();
        scale = new double[diagonal.length];
        added = new double[diagonal.length];
    }

    /** Computes the scale, and what is added to the variables' diagonals. */
    void compute(SparseRows jacobian, double shift, double typicalCurvature) {
        double leastCurvature = LEAST_CURVATURE_FRACTION * typicalCurvature;

        flatVariables = 0;
        activeRows = 0;
        hessian.rowMaxima(scale);
        for (int j = 0; j < variables; j++) {
            if (diagonal[j] == KktSystem.LEFT_OUT) {
                scale[j] = 0;
                continue;
            }
            double extra = diagonal[j] + shift;
            double size = scale[j] + extra;
            flatVariables += size == 0 ? 1 : 0;
            scale[j] = 1 / Math.sqrt(jacobian.rowCount == 0 && size > 0 ? size : size + leastCurvature);
            added[j] = extra * scale[j] * scale[j];
        }

        for (int i = 0; i < jacobian.rowCount; i++) {
            if (diagonal[variables + i] == KktSystem.LEFT_OUT) {
                scale[variables + i] = 0;
                continue;
            }
            double size = Math.sqrt(diagonal[variables + i]);
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                size = Vectors.larger(size, Math.abs(jacobian.values[k]) * scale[jacobian.column[k]]);
            }
            // A row with no free variable cannot be influenced; the caller checks whether it holds.
            scale[variables + i] = size > Double.MIN_NORMAL ? 1 / size : 0;
            activeRows++;
        }
    }

    /** Computes what is added to the rows' diagonals. */
    void regularizeRows(double regularization) {
        for (int i = variables; i < scale.length; i++) {
            added[i] = scale[i] == 0 ? 0 : -(diagonal[i] * scale[i] * scale[i] + regularization);
        }
    }

    boolean hasActiveRows() {
        return activeRows > 0;
    }

    /** Returns whether some direction must have no curvature and no row to fix it. Finding that out by pivoting is slow. */
    boolean isPlainlySingular() {
        return flatVariables > activeRows;
    }
}
