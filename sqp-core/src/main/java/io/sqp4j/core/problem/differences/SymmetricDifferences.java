package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import java.util.Arrays;

/**
 * A Hessian by forward differences of a gradient. A full row would give every column a group of its own, so the
 * longest rows are read from their columns by symmetry instead: an arrowhead takes two evaluations, not n.
 */
public final class SymmetricDifferences {
    private final SparseRows lower;
    private final boolean[] isLong;

    /** The entries of the whole matrix that the differences give. */
    private final SparseRows measured;

    private final Differences differences;

    public SymmetricDifferences(SparseRows lower, SampledFunction gradient, Lengths lengths) {
        this.lower = lower;
        Transpose upper = new Transpose(lower);
        isLong = longRows(upper);
        measured = measuredPattern(upper);
        differences = new Differences(new Coloring(measured, isLong), gradient, lengths);
    }

    /** Returns how many gradients one Hessian takes. */
    public int groupCount() {
        return differences.groupCount();
    }

    /** Writes the lower triangle at x, where the gradient is known. Returns false if it is undefined all around. */
    public boolean estimate(double[] x, double[] gradient, double step, double[] values) {
        if (!differences.estimate(x, gradient, Accuracy.FORWARD, step, measured.values)) {
            return false;
        }
        for (int i = 0; i < lower.rowCount; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int below = measured.find(i, lower.column[k]);
                int above = measured.find(lower.column[k], i);
                values[k] =
                        (measured.values[below < 0 ? above : below] + measured.values[above < 0 ? below : above]) / 2;
            }
        }
        return true;
    }

    /** Sets aside the rows that minimise their own number plus the length of the longest other one. */
    private boolean[] longRows(Transpose upper) {
        int order = lower.rowCount;
        int[] length = new int[order];
        int[] rowsOfLength = new int[order + 1];
        for (int i = 0; i < order; i++) {
            length[i] = lower.rowStart[i + 1] - lower.rowStart[i] + upper.start[i + 1] - upper.start[i] - 1;
            rowsOfLength[length[i]]++;
        }
        int longestKept = 0;
        int leastCost = order;
        int longer = order;
        for (int limit = 1; limit <= order; limit++) {
            longer -= rowsOfLength[limit];
            if (limit + longer < leastCost) {
                leastCost = limit + longer;
                longestKept = limit;
            }
        }
        boolean[] result = new boolean[order];
        for (int i = 0; i < order; i++) {
            result[i] = length[i] > longestKept;
        }
        return result;
    }

    private SparseRows measuredPattern(Transpose upper) {
        int order = lower.rowCount;
        int[] rowStart = new int[order + 1];
        int[] column = new int[2 * lower.column.length];
        int count = 0;
        for (int i = 0; i < order; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1] - 1; k++) {
                column[count] = lower.column[k];
                count += isMeasured(i, lower.column[k]) ? 1 : 0;
            }
            for (int k = upper.start[i]; k < upper.start[i + 1]; k++) {
                column[count] = upper.row[k];
                count += isMeasured(i, upper.row[k]) ? 1 : 0;
            }
            rowStart[i + 1] = count;
        }
        return new SparseRows(order, rowStart, Arrays.copyOf(column, count));
    }

    private boolean isMeasured(int row, int column) {
        return isLong[column] || !isLong[row];
    }
}
