package io.sqp4j.core.method.barrier;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.run.Rule;
import java.util.Arrays;

/**
 * Takes linear rows out of the barrier problem where bounds can say the same (Andersen and Andersen, 1995): a row with one
 * variable that is not fixed, a row with none, and a row that forces all its variables onto bounds. Left in, they often leave no
 * interior, and the multipliers then grow without limit.
 *
 * <p>It runs at the start of each path, so it follows changed bounds and parameters. No index changes.
 */
final class Presolve {
    /** Each pass can fix variables, and so shorten other rows. Long chains of that are rare. */
    private static final int MOST_PASSES = 4;

    /** The variables' bounds: the problem's own arrays unless some row has been taken out. */
    double[] lower;

    double[] upper;

    private final Evaluator evaluator;
    private final Bounds bounds;
    private final boolean[] isRemoved;
    /** The rows that were taken out, in that order. */
    private int[] removed = {};

    private int removedCount;
    /** One more than the row that each bound comes from, or zero. */
    private int[] lowerSource = {};

    private int[] upperSource = {};

    Presolve(Evaluator evaluator) {
        this.evaluator = evaluator;
        bounds = evaluator.bounds;
        lower = bounds.variableLower;
        upper = bounds.variableUpper;
        isRemoved = new boolean[bounds.rowLower.length];
    }

    /** Reads the linear rows off a point. A row that cannot be met stays, for restoration to report. */
    void run(Point point) {
        lower = bounds.variableLower;
        upper = bounds.variableUpper;
        Arrays.fill(isRemoved, false);
        removedCount = 0;
        int before = -1;
        for (int pass = 0; pass < MOST_PASSES && removedCount > before && evaluator.trace.isOn(Rule.PRESOLVE); pass++) {
            before = removedCount;
            for (int row = 0; row < isRemoved.length; row++) {
                if (evaluator.structure.isLinearRow[row] && !isRemoved[row]) {
                    examine(point, row);
                }
            }
        }
    }

    boolean isRemoved(int row) {
        return isRemoved[row];
    }

    boolean hasRemovedAny() {
        return removedCount > 0;
    }

    /**
     * Gives each row that was taken out the multiplier of the bounds that it set, last first.
     *
     * @param residual ∇f - Jᵀy with those rows' multipliers at zero. It is overwritten
     */
    void restoreMultipliers(SparseRows jacobian, double[] residual, double[] multipliers) {
        for (int r = removedCount - 1; r >= 0; r--) {
            int row = removed[r];
            double y = 0;
            for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
                int j = jacobian.column[k];
                if ((residual[j] > 0 ? lowerSource : upperSource)[j] == row + 1
                        && Math.abs(residual[j]) > Math.abs(y * jacobian.values[k])) {
                    y = residual[j] / jacobian.values[k];
                }
            }
            multipliers[row] = y;
            jacobian.addRow(row, -y, residual);
        }
    }

    /** Converts a working set, given the restored multipliers: a row takes the place of an active bound that it set. */
    void restoreWorkingSet(SparseRows jacobian, double[] multipliers, byte[] activity) {
        for (int r = 0; r < removedCount; r++) {
            int row = removed[r];
            for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1] && multipliers[row] != 0; k++) {
                int j = jacobian.column[k];
                if (Activity.isActive(activity[j]) && (lowerSource[j] == row + 1 || upperSource[j] == row + 1)) {
                    activity[lower.length + row] = multipliers[row] > 0 ? Activity.LOWER : Activity.UPPER;
                }
            }
        }
        for (int j = 0; j < lower.length && hasRemovedAny(); j++) {
            boolean mayBeLower = lowerSource[j] == 0 && (activity[j] == Activity.LOWER || lower[j] == upper[j]);
            boolean mayBeUpper = upperSource[j] == 0 && (activity[j] == Activity.UPPER || lower[j] == upper[j]);
            activity[j] = mayBeLower ? Activity.LOWER : mayBeUpper ? Activity.UPPER : Activity.FREE;
        }
    }

    private void examine(Point point, int row) {
        SparseRows jacobian = point.jacobian;
        double constant = point.constraints[row];
        double least = 0;
        double most = 0;
        int freeCount = 0;
        int last = -1;
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            int j = jacobian.column[k];
            double slope = jacobian.values[k];
            constant += slope * ((lower[j] == upper[j] ? lower[j] : 0) - point.x[j]);
            if (slope != 0 && lower[j] < upper[j]) {
                least += slope * (slope > 0 ? lower[j] : upper[j]);
                most += slope * (slope > 0 ? upper[j] : lower[j]);
                freeCount++;
                last = k;
            }
        }
        double from = bounds.rowLower[row] - constant;
        double to = bounds.rowUpper[row] - constant;
        double margin = Tolerances.NEGLIGIBLE_FRACTION * evaluator.violation.allowedExcess(row);
        if (least > to + margin || most < from - margin) {
            return;
        }
        if (least >= to - margin || most <= from + margin) {
            remove(row);
            force(jacobian, row, least >= to - margin ? 1 : -1);
        } else if (freeCount <= 1) {
            remove(row);
            if (last >= 0) {
                double slope = jacobian.values[last];
                tighten(jacobian.column[last], (slope > 0 ? from : to) / slope, (slope > 0 ? to : from) / slope, row);
            }
        }
    }

    /** Fixes a row's variables where it is least, or with a direction of -1, greatest. */
    private void force(SparseRows jacobian, int row, int direction) {
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            int j = jacobian.column[k];
            if (jacobian.values[k] != 0) {
                double value = direction * jacobian.values[k] > 0 ? lower[j] : upper[j];
                tighten(j, value, value, row);
            }
        }
    }

    private void tighten(int variable, double least, double most, int row) {
        if (least > lower[variable]) {
            lower[variable] = Math.min(least, upper[variable]);
            lowerSource[variable] = row + 1;
        }
        if (most < upper[variable]) {
            upper[variable] = Math.max(most, lower[variable]);
            upperSource[variable] = row + 1;
        }
    }

    private void remove(int row) {
        if (removedCount == 0) {
            lower = lower.clone();
            upper = upper.clone();
            lowerSource = new int[lower.length];
            upperSource = new int[lower.length];
            removed = new int[isRemoved.length];
        }
        isRemoved[row] = true;
        removed[removedCount++] = row;
        evaluator.trace.note(Rule.PRESOLVE);
    }
}
