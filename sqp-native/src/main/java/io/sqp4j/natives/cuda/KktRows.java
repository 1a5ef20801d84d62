package io.sqp4j.natives.cuda;

import io.sqp4j.core.linalg.matrix.SparseRows;
import java.util.Arrays;

/**
 * Writes out the scaled rows of a KKT matrix, one at a time. H and J are stored by rows, so this reads and writes in
 * order, and the transposition that costs a host most is left to the device. Threads may ask for rows at once.
 */
final class KktRows {
    /** The unknowns that have a place in the matrix, and how many of them are variables. */
    final int order;

    final int primalCount;

    private final SparseRows hessianLower;
    private final SparseRows jacobian;
    private final int[] position;
    private final double[] added;

    /** By position, the unknown and its scale. */
    private final int[] unknown;

    private final double[] scale;

    /** So many leading variables are at their own positions. */
    private final int inPlace;

    private final double[][] lines;

    KktRows(SparseRows hessianLower, SparseRows jacobian, int[] position, double[] scale, double[] added, int threads) {
        this.hessianLower = hessianLower;
        this.jacobian = jacobian;
        this.position = position;
        this.added = added;
        unknown = new int[position.length];
        this.scale = new double[position.length];
        lines = new double[threads][0];
        int placed = 0;
        int primal = 0;
        int unmoved = 0;
        for (int i = 0; i < position.length; i++) {
            if (position[i] >= 0) {
                unknown[position[i]] = i;
                this.scale[position[i]] = scale[i];
                placed++;
                primal += i < hessianLower.rowCount ? 1 : 0;
                unmoved += position[i] == i ? 1 : 0;
            }
        }
        order = placed;
        primalCount = primal;
        inPlace = Math.min(unmoved, primal);
    }

    /** Returns a row of the lower triangle of S [H Jᵀ; J 0] S + diag(added), with zeros after the diagonal. */
    double[] ofMatrix(int worker, int row, int length) {
        double[] line = line(worker);
        int i = unknown[row];
        int copied = 0;
        if (primalCount > 0) {
            SparseRows block = row < primalCount ? hessianLower : jacobian;
            int blockRow = row < primalCount ? i : i - hessianLower.rowCount;
            copied = Math.min(row + 1, primalCount);
            if (isFull(block, blockRow, copied) && copied <= inPlace) {
                System.arraycopy(block.values, block.rowStart[blockRow], line, 0, copied);
            } else {
                Arrays.fill(line, 0, copied, 0);
                for (int k = block.rowStart[blockRow]; k < block.rowStart[blockRow + 1]; k++) {
                    if (position[block.column[k]] >= 0) {
                        line[position[block.column[k]]] = block.values[k];
                    }
                }
            }
        }
        rescale(line, copied, scale[row], scale);
        Arrays.fill(line, copied, length, 0);
        line[row] += added[i];
        return line;
    }

    /** Returns a row of S J diag(weights), counted among the rows of J that have a position. */
    double[] ofJacobian(int worker, int row, double[] weights) {
        double[] line = line(worker);
        int i = unknown[primalCount + row] - hessianLower.rowCount;
        if (isFull(jacobian, i, weights.length)) {
            System.arraycopy(jacobian.values, jacobian.rowStart[i], line, 0, weights.length);
        } else {
            Arrays.fill(line, 0, weights.length, 0);
            jacobian.addRow(i, 1, line);
        }
        rescale(line, weights.length, scale[primalCount + row], weights);
        return line;
    }

    private double[] line(int worker) {
        if (lines[worker].length == 0) {
            lines[worker] = new double[position.length];
        }
        return lines[worker];
    }

    /** Tells whether a row's entries are exactly those of the first so many columns. */
    private static boolean isFull(SparseRows block, int row, int columns) {
        int end = block.rowStart[row + 1];
        return end - block.rowStart[row] == columns && block.column[end - 1] == columns - 1;
    }

    /** A pass of its own, because the JIT compiler vectorises only a loop whose arrays share one index. */
    private static void rescale(double[] line, int count, double rowScale, double[] columnScale) {
        for (int j = 0; j < count; j++) {
            line[j] = line[j] * rowScale * columnScale[j];
        }
    }
}
