package io.sqp4j.core.linalg.matrix;

import io.sqp4j.core.run.Budget;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix: a sparse part, kept as the rows of its lower triangle, plus a low-rank part that is usually empty.
 * Every row ends with its diagonal entry. Methods that speak of entries see the sparse part alone.
 */
public final class SymmetricMatrix {
    public final SparseRows lower;

    public final LowRank lowRank;

    private @Nullable Budget budget;

    public SymmetricMatrix(SparseRows lower) {
        this(lower, 0);
    }

    public SymmetricMatrix(SparseRows lower, int mostRank) {
        this.lower = lower;
        lowRank = new LowRank(lower.rowCount, mostRank);
    }

    /** Lets a budget stop the products with this matrix, if it is large enough for one to overrun a deadline. */
    public void watch(Budget watched) {
        budget = lower.values.length >= Budget.LONG_PASS ? watched : null;
    }

    public int order() {
        return lower.rowCount;
    }

    public double diagonal(int index) {
        return lower.values[lower.rowStart[index + 1] - 1];
    }

    public void clear() {
        Arrays.fill(lower.values, 0);
        lowRank.rank = 0;
    }

    public void addToDiagonal(int index, double value) {
        lower.values[lower.rowStart[index + 1] - 1] += value;
    }

    /** Adds a multiple of the identity. */
    public void shift(double multiple) {
        for (int j = 0; j < order(); j++) {
            addToDiagonal(j, multiple);
        }
    }

    /** Returns the largest magnitude of an entry. */
    public double maxAbs() {
        return Vectors.maxAbs(lower.values);
    }

    /** Returns a positive number in the units of H. If H is zero, that comes from a gradient. */
    public double typicalCurvature(double[] gradient) {
        double largest = maxAbs();
        double size = largest > 0 ? largest : Vectors.maxAbs(gradient);
        return size > 0 ? size : 1;
    }

    /** Writes H x to the first entries of target. */
    public void multiply(double[] x, double[] target) {
        int[] rowStart = lower.rowStart;
        int[] column = lower.column;
        double[] values = lower.values;
        for (int i = 0; i < lower.rowCount; i++) {
            checkBudgetAt(i);
            int diagonal = rowStart[i + 1] - 1;
            double xi = x[i];
            double sum = values[diagonal] * xi;
            for (int k = rowStart[i]; k < diagonal; k++) {
                int j = column[k];
                sum += values[k] * x[j];
                target[j] += values[k] * xi;
            }
            target[i] = sum;
        }
        lowRank.addProduct(x, target);
    }

    /** Returns xᵀH x. */
    public double curvature(double[] x) {
        double sum = lowRank.curvature(x);
        for (int i = 0; i < lower.rowCount; i++) {
            checkBudgetAt(i);
            if (x[i] != 0) {
                sum += x[i] * (2 * lower.rowDot(i, x) - diagonal(i) * x[i]);
            }
        }
        return sum;
    }

    /** Returns |x|ᵀ|H||x| to within a factor of two: the size of the terms whose round-off xᵀH x carries. */
    public double curvatureMagnitude(double[] x) {
        double sum = 0;
        for (int i = 0; i < lower.rowCount; i++) {
            checkBudgetAt(i);
            if (x[i] != 0) {
                sum += Math.abs(x[i]) * lower.rowMagnitude(i, x);
            }
        }
        return sum;
    }

    /** Returns Gershgorin's lower bound on the eigenvalues, minᵢ(hᵢᵢ - Σⱼ≠ᵢ |hᵢⱼ|). It overwrites the radii. */
    public double gershgorinBound(double[] radii) {
        Arrays.fill(radii, 0);
        for (int i = 0; i < order(); i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1] - 1; k++) {
                radii[i] += Math.abs(lower.values[k]);
                radii[lower.column[k]] += Math.abs(lower.values[k]);
            }
        }
        double bound = Double.POSITIVE_INFINITY;
        for (int i = 0; i < order(); i++) {
            bound = Vectors.smaller(bound, diagonal(i) - radii[i]);
        }
        return bound;
    }

    /** Writes the largest magnitude in each row to the first entries of target. */
    public void rowMaxima(double[] target) {
        Arrays.fill(target, 0, order(), 0);
        for (int i = 0; i < lower.rowCount; i++) {
            checkBudgetAt(i);
            double largest = 0;
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                double size = Math.abs(lower.values[k]);
                largest = Vectors.larger(largest, size);
                target[lower.column[k]] = Vectors.larger(target[lower.column[k]], size);
            }
            target[i] = Vectors.larger(target[i], largest);
        }
    }

    private void checkBudgetAt(int row) {
        if (budget != null) {
            budget.checkAt(row);
        }
    }
}
