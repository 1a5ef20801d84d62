package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import java.util.Arrays;

/**
 * Shrinks sizes until no second-order term |Hᵢⱼ| sᵢ sⱼ exceeds a limit. A slope that vanishes by chance suggests a huge
 * size, and this is what refutes it. No size falls below its variable's value.
 */
final class CurvatureLimit {
    private static final double NONE = Double.POSITIVE_INFINITY;

    private final double[] largest;
    private final Budget budget;

    /** Takes a vector that each application may overwrite. */
    CurvatureLimit(double[] workspace, Budget budget) {
        this.budget = budget;
        largest = workspace;
    }

    /** Applies the limit. A size of zero is unknown, and becomes the largest that the limit allows, if there is one. */
    void apply(SparseRows hessian, double limit, double[] x, double[] sizes) {
        if (limit > 0) {
            limitBesideValues(hessian, limit, x);
            adopt(x, sizes);
            limitPairs(hessian, limit, sizes);
            adopt(x, sizes);
        }
    }

    /** The diagonal, and terms with another variable's actual value, leave no doubt about which size is at fault. */
    private void limitBesideValues(SparseRows hessian, double limit, double[] x) {
        Arrays.fill(largest, NONE);
        for (int i = 0; i < x.length; i++) {
            budget.checkAt(i);
            for (int k = hessian.rowStart[i]; k < hessian.rowStart[i + 1]; k++) {
                int j = hessian.column[k];
                double product = limit / Math.abs(hessian.values[k]);
                largest[i] = Vectors.smaller(largest[i], i == j ? Math.sqrt(product) : product / Math.abs(x[j]));
                largest[j] = Vectors.smaller(largest[j], i == j ? NONE : product / Math.abs(x[i]));
            }
        }
    }

    /** Two sizes that are too large together shrink alike, as in one pass of Ruiz's equilibration (2001). */
    private void limitPairs(SparseRows hessian, double limit, double[] sizes) {
        for (int i = 0; i < sizes.length; i++) {
            budget.checkAt(i);
            for (int k = hessian.rowStart[i]; k < hessian.rowStart[i + 1] - 1; k++) {
                int j = hessian.column[k];
                double product = limit / Math.abs(hessian.values[k]);
                if (sizes[i] == 0 && sizes[j] == 0) {
                    // Both would keep their present units, so it is those that must meet the limit.
                    double both = product < 1 ? Math.sqrt(product) : NONE;
                    largest[i] = Vectors.smaller(largest[i], both);
                    largest[j] = Vectors.smaller(largest[j], both);
                } else if (sizes[i] == 0 || sizes[j] == 0) {
                    largest[i] = Vectors.smaller(largest[i], product / sizes[j]);
                    largest[j] = Vectors.smaller(largest[j], product / sizes[i]);
                } else if (sizes[i] * sizes[j] > product) {
                    double factor = Math.sqrt(product / (sizes[i] * sizes[j]));
                    largest[i] = Vectors.smaller(largest[i], factor * sizes[i]);
                    largest[j] = Vectors.smaller(largest[j], factor * sizes[j]);
                }
            }
        }
    }

    private void adopt(double[] x, double[] sizes) {
        for (int j = 0; j < sizes.length; j++) {
            if (largest[j] < NONE && (sizes[j] == 0 || largest[j] < sizes[j])) {
                sizes[j] = Vectors.larger(Math.abs(x[j]), largest[j]);
            }
        }
    }
}
