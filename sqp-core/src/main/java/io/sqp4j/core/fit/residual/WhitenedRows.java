package io.sqp4j.core.fit.residual;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows of which the curvature of a fit is a weighted sum of outer products, blocks or not. A block's rows of J become the gradients of its
 * whitened residuals z, and after all those comes that of ‖z‖² for each block. With no blocks, the rows are J itself.
 */
final class WhitenedRows {
    /** The rows that were last formed. All those of a block have the variables of any of its residuals. */
    final SparseRows rows;

    private final WeightedLoss loss;

    WhitenedRows(WeightedLoss loss, SparseRows jacobian) {
        this.loss = loss;
        rows = loss.blockCount() == 0 ? jacobian : patternOf(loss, jacobian);
    }

    /** Returns the rows for a matrix with the pattern of J, at some residuals. They hold until the next call. */
    SparseRows of(SparseRows jacobian, double[] residuals) {
        if (loss.blockCount() == 0) {
            return jacobian;
        }
        Arrays.fill(rows.values, 0);
        for (int b = 0; b < loss.blockCount(); b++) {
            whiten(b, jacobian, loss.evaluateBlock(b, residuals));
        }
        int from = jacobian.rowStart[loss.firstSingle()];
        System.arraycopy(
                jacobian.values, from, rows.values, rows.rowStart[loss.firstSingle()], jacobian.values.length - from);
        return rows;
    }

    /** Returns a copy of those. */
    SparseRows copyOf(SparseRows jacobian, double[] residuals) {
        SparseRows formed = of(jacobian, residuals);
        SparseRows copy = formed.withSamePattern();
        Vectors.copy(formed.values, copy.values);
        return copy;
    }

    private void whiten(int block, SparseRows jacobian, double[] whitened) {
        int first = loss.blockStart[block];
        int size = loss.blockStart[block + 1] - first;
        int ofSquare = rows.rowStart[jacobian.rowCount + block];
        for (int i = 0; i < size; i++) {
            int start = rows.rowStart[first + i];
            for (int j = 0; j < size; j++) {
                double factor = loss.whitening(block, i, j);
                int place = start;
                for (int k = jacobian.rowStart[first + j]; factor != 0 && k < jacobian.rowStart[first + j + 1]; k++) {
                    while (rows.column[place] < jacobian.column[k]) {
                        place++;
                    }
                    rows.values[place] += factor * jacobian.values[k];
                }
            }
            for (int k = start; k < rows.rowStart[first + i + 1]; k++) {
                rows.values[ofSquare + k - start] += 2 * whitened[i] * rows.values[k];
            }
        }
    }

    private static SparseRows patternOf(WeightedLoss loss, SparseRows jacobian) {
        int[][] columns = new int[jacobian.rowCount + loss.blockCount()][];
        for (int b = 0; b < loss.blockCount(); b++) {
            int[] shared = variablesOf(jacobian, loss.blockStart[b], loss.blockStart[b + 1]);
            Arrays.fill(columns, loss.blockStart[b], loss.blockStart[b + 1], shared);
            columns[jacobian.rowCount + b] = shared;
        }
        for (int i = loss.firstSingle(); i < jacobian.rowCount; i++) {
            columns[i] = variablesOf(jacobian, i, i + 1);
        }
        int[] start = new int[columns.length + 1];
        for (int i = 0; i < columns.length; i++) {
            start[i + 1] = start[i] + columns[i].length;
        }
        return new SparseRows(
                jacobian.columnCount,
                start,
                Arrays.stream(columns).flatMapToInt(IntStream::of).toArray());
    }

    private static int[] variablesOf(SparseRows jacobian, int from, int to) {
        return Arrays.stream(jacobian.column, jacobian.rowStart[from], jacobian.rowStart[to])
                .sorted()
                .distinct()
                .toArray();
    }
}
