package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import java.util.BitSet;

/**
 * Lets each variable move as far as it must to follow those that carry the objective. At the apex of a norm its entries vanish, and
 * so does whatever they bound, as t in ‖e‖ ≤ t. Their values then say nothing of their sizes, but the rows do. Sizes spread breadth
 * first from the objective, and each is set once, so no cycle of rows can inflate one.
 */
final class FollowingSizes {
    /** A variable carries the objective if its term is at least this fraction of the largest. */
    private static final double NOTABLE = 1e-3;

    private FollowingSizes() {}

    /**
     * Raises some sizes, by the derivatives of a point.
     *
     * @param kept the variables whose sizes stay, and lead nothing; it is overwritten
     */
    static void raise(double[] sizes, BitSet kept, Point point, double[] rowValues, Bounds bounds) {
        SparseRows jacobian = point.jacobian;
        Transpose columns = new Transpose(jacobian);
        double objectiveSize = largestTerm(point.gradient, sizes);
        BitSet layer = new BitSet();
        for (int j = 0; j < sizes.length; j++) {
            layer.set(j, !kept.get(j) && Math.abs(point.gradient[j]) * sizes[j] > NOTABLE * objectiveSize);
        }
        double[] rowSizes = new double[jacobian.rowCount];
        BitSet reached = new BitSet();
        while (!layer.isEmpty()) {
            kept.or(layer);
            BitSet rows = new BitSet();
            for (int j = layer.nextSetBit(0); j >= 0; j = layer.nextSetBit(j + 1)) {
                for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                    int i = columns.row[place];
                    rowSizes[i] = Math.max(rowSizes[i], Math.abs(jacobian.values[columns.entry[place]]) * sizes[j]);
                    double slack = Math.min(rowValues[i] - bounds.rowLower[i], bounds.rowUpper[i] - rowValues[i]);
                    if (!reached.get(i) && rowSizes[i] > Math.max(0, slack)) {
                        reached.set(i);
                        rows.set(i);
                    }
                }
            }
            layer.clear();
            for (int i = rows.nextSetBit(0); i >= 0; i = rows.nextSetBit(i + 1)) {
                for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                    if (jacobian.values[k] != 0 && !kept.get(jacobian.column[k])) {
                        layer.set(jacobian.column[k]);
                    }
                }
            }
            for (int j = layer.nextSetBit(0); j >= 0; j = layer.nextSetBit(j + 1)) {
                // The least move that matters to some function, so that a tiny coefficient asks for no huge one.
                double move = Math.min(
                        objectiveSize / Math.abs(point.gradient[j]), bounds.variableUpper[j] - bounds.variableLower[j]);
                for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                    int i = columns.row[place];
                    if (reached.get(i)) {
                        move = Math.min(move, rowSizes[i] / Math.abs(jacobian.values[columns.entry[place]]));
                    }
                }
                sizes[j] = Math.max(sizes[j], move);
            }
        }
    }

    private static double largestTerm(double[] gradient, double[] sizes) {
        double largest = 0;
        for (int j = 0; j < sizes.length; j++) {
            largest = Math.max(largest, Math.abs(gradient[j]) * sizes[j]);
        }
        return largest;
    }
}
