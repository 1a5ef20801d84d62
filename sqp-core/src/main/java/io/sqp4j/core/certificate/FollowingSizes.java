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

    private final double[] sizes;
    private final Point point;
    private final SparseRows jacobian;
    private final Transpose columns;
    private final Bounds bounds;

    /** The largest term of each row that the moves so far can bring to a bound; 0 for any other. */
    private final double[] rowSizes;

    private double objectiveSize;

    /** It raises the given sizes, by the derivatives of a point. */
    FollowingSizes(double[] sizes, Point point, Bounds bounds) {
        this.sizes = sizes;
        this.point = point;
        this.bounds = bounds;
        jacobian = point.jacobian;
        columns = new Transpose(jacobian);
        rowSizes = new double[jacobian.rowCount];
        for (int j = 0; j < sizes.length; j++) {
            objectiveSize = Math.max(objectiveSize, Math.abs(point.gradient[j]) * sizes[j]);
        }
    }

    /**
     * @param kept the variables whose sizes stay, and lead nothing; it is overwritten
     * @param curved the number of variables, from the first, that the Hessian limits. A norm's own have no curvature along its rays
     */
    void raise(BitSet kept, double[] rowValues, SparseRows hessian, int curved) {
        double[] curvatures = new double[sizes.length];
        for (int i = 0; i < curved; i++) {
            for (int k = hessian.rowStart[i]; k < hessian.rowStart[i + 1]; k++) {
                curvatures[i] = Math.max(curvatures[i], Math.abs(hessian.values[k]));
                curvatures[hessian.column[k]] = Math.max(curvatures[hessian.column[k]], Math.abs(hessian.values[k]));
            }
        }
        int[] order = new int[sizes.length];
        int count = 0;
        for (int j = 0; j < sizes.length; j++) {
            if (!kept.get(j) && Math.abs(point.gradient[j]) * sizes[j] > NOTABLE * objectiveSize) {
                kept.set(j);
                order[count++] = j;
            }
        }
        for (int first = 0; first < count; ) {
            int end = count;
            for (; first < end; first++) {
                count = lead(order[first], rowValues, kept, order, count);
            }
            for (int k = end; k < count; k++) {
                sizes[order[k]] = Math.max(sizes[order[k]], leastNotableMove(order[k], curvatures[order[k]]));
            }
        }
    }

    /** Counts a variable's terms in its rows, appends the others in those that it is the first to reach, and returns their new number. */
    private int lead(int j, double[] rowValues, BitSet kept, int[] order, int count) {
        int appended = count;
        for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
            int i = columns.row[place];
            double term = Math.abs(jacobian.values[columns.entry[place]]) * sizes[j];
            double slack = Math.min(rowValues[i] - bounds.rowLower[i], bounds.rowUpper[i] - rowValues[i]);
            if (!(term > Math.max(rowSizes[i], slack))) {
                continue;
            }
            for (int k = jacobian.rowStart[i]; rowSizes[i] == 0 && k < jacobian.rowStart[i + 1]; k++) {
                int other = jacobian.column[k];
                if (jacobian.values[k] != 0
                        && !kept.get(other)
                        && bounds.variableLower[other] < bounds.variableUpper[other]) {
                    kept.set(other);
                    order[appended++] = other;
                    term = Math.max(term, Math.abs(jacobian.values[k]) * sizes[other]);
                }
            }
            rowSizes[i] = term;
        }
        return appended;
    }

    /** Returns the least move that matters to some function, so that a slope which vanishes by chance asks for no huge one. */
    private double leastNotableMove(int j, double curvature) {
        double move = Math.min(objectiveSize / Math.abs(point.gradient[j]), Math.sqrt(objectiveSize / curvature));
        for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
            if (rowSizes[columns.row[place]] > 0) {
                move = Math.min(move, rowSizes[columns.row[place]] / Math.abs(jacobian.values[columns.entry[place]]));
            }
        }
        return Math.min(move, bounds.variableUpper[j] - bounds.variableLower[j]);
    }
}
