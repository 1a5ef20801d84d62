package io.sqp4j.core.fit.residual;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The lower triangle of JᵀFJ for a diagonal F: its pattern, with the whole diagonal, and its values. */
final class NormalProduct {
    /** An entry is held as indices and in several matrices of values. */
    private static final double BYTES_PER_ENTRY = 64;

    final SparseRows pattern;

    /** Null if J is dense. */
    private final @Nullable Transpose columns;

    private final double[] row;

    NormalProduct(SparseRows jacobian) {
        int order = jacobian.columnCount;
        boolean isDense = jacobian.rowCount > 0 && jacobian.column.length == (long) jacobian.rowCount * order;
        columns = isDense ? null : new Transpose(jacobian);
        pattern = columns == null ? EntryLayout.ofHessian(null, order).newMatrix() : patternOf(jacobian, columns);
        row = new double[order];
    }

    /** Writes the values into the first entries of an array. */
    void form(SparseRows jacobian, double[] factors, double[] values) {
        if (columns == null) {
            formDense(jacobian.values, factors, values);
            return;
        }
        for (int j = 0; j < row.length; j++) {
            Checkpoint.reach(j);
            for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                int residual = columns.row[place];
                double factor = factors[residual] * jacobian.values[columns.entry[place]];
                for (int k = jacobian.rowStart[residual]; k <= columns.entry[place]; k++) {
                    row[jacobian.column[k]] += factor * jacobian.values[k];
                }
            }
            for (int k = pattern.rowStart[j]; k < pattern.rowStart[j + 1]; k++) {
                values[k] = row[pattern.column[k]];
                row[pattern.column[k]] = 0;
            }
        }
    }

    /** Two residuals at a time halve the traffic on the triangle. */
    private void formDense(double[] jacobian, double[] factors, double[] values) {
        int order = row.length;
        Arrays.fill(values, 0, pattern.column.length, 0);
        for (int i = 0; i < factors.length; i += 2) {
            Checkpoint.reach(i / 2);
            boolean hasSecond = i + 1 < factors.length;
            int first = i * order;
            int second = hasSecond ? first + order : first;
            double secondFactor = hasSecond ? factors[i + 1] : 0;
            int entry = 0;
            for (int j = 0; j < order; j++) {
                double a = factors[i] * jacobian[first + j];
                double b = secondFactor * jacobian[second + j];
                for (int k = 0; k <= j; k++) {
                    values[entry++] += a * jacobian[first + k] + b * jacobian[second + k];
                }
            }
        }
    }

    private static SparseRows patternOf(SparseRows jacobian, Transpose columns) {
        int order = jacobian.columnCount;
        int[] rowStart = new int[order + 1];
        int[] entries = new int[2 * order];
        int[] lastRow = new int[order];
        int count = 0;
        for (int j = 0; j < order; j++) {
            if (count + j >= entries.length) {
                entries = grown(entries);
            }
            lastRow[j] = j;
            entries[count++] = j;
            for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                for (int k = jacobian.rowStart[columns.row[place]]; k < columns.entry[place]; k++) {
                    if (lastRow[jacobian.column[k]] != j) {
                        lastRow[jacobian.column[k]] = j;
                        entries[count++] = jacobian.column[k];
                    }
                }
            }
            Arrays.sort(entries, rowStart[j], count);
            rowStart[j + 1] = count;
        }
        return new SparseRows(order, rowStart, Arrays.copyOf(entries, count));
    }

    private static int[] grown(int[] entries) {
        if (!MemoryBudget.fitsOneArray(2L * entries.length) || !MemoryBudget.fits(BYTES_PER_ENTRY * entries.length)) {
            throw new InvalidProblemException("the Hessian of the fit has about " + entries.length
                    + " entries or more, too many for the heap; a residual of k variables adds up to k²/2");
        }
        return Arrays.copyOf(entries, 2 * entries.length);
    }
}
