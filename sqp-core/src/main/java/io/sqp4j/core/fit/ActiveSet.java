package io.sqp4j.core.fit;

import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import io.sqp4j.spi.support.ResidualGradients;
import io.sqp4j.spi.support.ResidualGradients.Gradient;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The bounds, rows and kinks that hold a solution, and units in which they and the Hessian are balanced. */
final class ActiveSet {
    /** A distance is zero within this fraction of its terms, or within the next of the scatter. */
    private static final double ROUND_OFF = 1e-14;

    private static final double EXACTLY = 1e-10;

    /** A kink has no multiplier to tell it by, and an interior-point method stops about this far from it. */
    private static final double NEARLY = 1e-5;

    /** A sweep carries units along a whole chain of rows in its own order, so few are needed. */
    private static final int SWEEPS = 4;

    /** Units that are handed down a recurrence can grow without limit. They stay within this multiple of the usual one. */
    private static final double MOST_GROWTH = 1e3;

    /** Whether each variable stays as it is. */
    final boolean[] isHeld;

    private final SymmetricMatrix hessian;
    private final Point point;
    private final Bounds bounds;
    private final boolean[] isActiveRow;
    private final List<Gradient> rows = new ArrayList<>();
    private final double[] units;

    /** Begins with the fixed variables and the equalities. */
    ActiveSet(SymmetricMatrix hessian, Point point, Bounds bounds) {
        this.hessian = hessian;
        this.point = point;
        this.bounds = bounds;
        isHeld = new boolean[point.x.length];
        isActiveRow = new boolean[point.constraints.length];
        for (int j = 0; j < isHeld.length; j++) {
            isHeld[j] = bounds.variableLower[j] == bounds.variableUpper[j];
        }
        for (int i = 0; i < isActiveRow.length; i++) {
            isActiveRow[i] = bounds.rowLower[i] == bounds.rowUpper[i];
            if (isActiveRow[i]) {
                rows.add(row(i));
            }
        }
        units = units();
    }

    /** Adds the bounds that are active, given the root of the objective's size. */
    void addBounds(double[] multipliers, double scatter) {
        for (int j = 0; j < isHeld.length; j++) {
            double slack = Math.min(point.x[j] - bounds.variableLower[j], bounds.variableUpper[j] - point.x[j]);
            isHeld[j] |= isActive(new Gradient(slack, new int[] {j}, new double[] {1}), multipliers[j], scatter);
        }
    }

    /** Adds the inequalities that are active. */
    void addRows(double[] multipliers, double scatter) {
        for (int i = 0; i < isActiveRow.length; i++) {
            if (!isActiveRow[i] && isActive(row(i), multipliers[i], scatter)) {
                isActiveRow[i] = true;
                rows.add(row(i));
            }
        }
    }

    /** Adds the kinks of the active rows. */
    void addKinks(ResidualGradients model, double scatter) {
        rows.addAll(model.kinks(
                point.x,
                isActiveRow,
                gap -> Math.abs(gap.value()) <= roundOff(gap) + NEARLY * scatter * reach(gap, units)));
    }

    /** Returns the largest relative error of an active row that comes from differences, in units. */
    double rowError() {
        SparseRows jacobian = point.jacobian;
        double[] by = units();
        double largest = 0;
        for (int i = 0; i < isActiveRow.length; i++) {
            double error = 0;
            double size = 0;
            for (int k = jacobian.rowStart[i]; isActiveRow[i] && k < jacobian.rowStart[i + 1]; k++) {
                int j = jacobian.column[k];
                error += isHeld[j] ? 0 : point.jacobianErrors[k] * by[j];
                size += isHeld[j] ? 0 : Math.abs(jacobian.values[k]) * by[j];
            }
            largest = size > 0 || Double.isInfinite(error) ? Math.max(largest, error / size) : largest;
        }
        return largest;
    }

    /** Returns the active rows that some variable can change, in units, and each with a largest entry of 1. */
    SparseRows scaledRows(double[] by) {
        List<Gradient> scaled = new ArrayList<>();
        for (Gradient row : rows) {
            double[] slopes = new double[row.slopes().length];
            Arrays.setAll(slopes, k -> isHeld[row.variables()[k]] ? 0 : row.slopes()[k] * by[row.variables()[k]]);
            Vectors.dropNonFinite(slopes);
            if (Vectors.maxAbs(slopes) > Double.MIN_NORMAL) {
                Vectors.scale(1 / Vectors.maxAbs(slopes), slopes);
                scaled.add(new Gradient(0, row.variables(), slopes));
            }
        }
        return ResidualJacobian.stacked(scaled, isHeld.length);
    }

    /**
     * Returns the move of each variable that changes the objective by about 1. A variable can move no further than the others in
     * a row can make up for, and one that the objective lacks is measured by them alone.
     */
    double[] units() {
        double[] found = new double[isHeld.length];
        double logarithms = 0;
        int known = 0;
        for (int j = 0; j < found.length; j++) {
            found[j] = 1 / Math.sqrt(Math.abs(hessian.diagonal(j)));
            if (found[j] > 0 && Double.isFinite(found[j])) {
                logarithms += Math.log(found[j] / size(j));
                known++;
            }
        }
        double usual = Math.exp(logarithms / Math.max(1, known));
        for (int sweep = 0; sweep < 2 * SWEEPS; sweep++) {
            for (int i = 0; i < rows.size(); i++) {
                balance(rows.get(sweep % 2 == 0 ? i : rows.size() - 1 - i), found, sweep < 2 ? 0 : MOST_GROWTH * usual);
            }
        }
        Arrays.setAll(found, j -> found[j] > 0 && Double.isFinite(found[j]) ? found[j] : usual * size(j));
        return found;
    }

    /** Tightens the unit of a row's largest term. With a positive limit on their relative size, it also guesses unknown units. */
    private void balance(Gradient row, double[] found, double limit) {
        double largest = 0;
        double second = 0;
        int leader = -1;
        int unknown = 0;
        for (int k = 0; k < row.variables().length; k++) {
            int j = row.variables()[k];
            double term = isHeld[j] || row.slopes()[k] == 0 ? 0 : Math.abs(row.slopes()[k]) * found[j];
            if (term == Double.POSITIVE_INFINITY) {
                unknown++;
            } else if (term > second) {
                second = Math.min(term, largest);
                leader = term > largest ? k : leader;
                largest = Math.max(term, largest);
            }
        }
        if (unknown == 0 && second > 0) {
            found[row.variables()[leader]] *= Math.min(1, row.variables().length * second / largest);
        }
        for (int k = 0; unknown > 0 && limit > 0 && largest > 0 && k < row.variables().length; k++) {
            int j = row.variables()[k];
            if (found[j] == Double.POSITIVE_INFINITY && row.slopes()[k] != 0) {
                found[j] = Math.min(largest / Math.abs(row.slopes()[k]), limit * size(j));
            }
        }
    }

    /** An interior-point method leaves every side a slack and a multiplier. It is active if the latter is worth the longer move. */
    private boolean isActive(Gradient slack, double multiplier, double scatter) {
        double reach = reach(slack, units);
        return slack.value() <= roundOff(slack) + EXACTLY * scatter * reach
                || slack.value() < Math.min(Math.abs(multiplier) * reach, scatter) * reach;
    }

    private double roundOff(Gradient function) {
        return ROUND_OFF * reach(function, point.x);
    }

    private static double reach(Gradient function, double[] moves) {
        double largest = 0;
        for (int k = 0; k < function.variables().length; k++) {
            largest = Math.max(largest, Math.abs(function.slopes()[k] * moves[function.variables()[k]]));
        }
        return largest;
    }

    private double size(int variable) {
        return Math.max(1, Math.abs(point.x[variable]));
    }

    /** Returns a row's gradient, with its slack for a value. */
    private Gradient row(int i) {
        SparseRows jacobian = point.jacobian;
        return new Gradient(
                Math.min(point.constraints[i] - bounds.rowLower[i], bounds.rowUpper[i] - point.constraints[i]),
                Arrays.copyOfRange(jacobian.column, jacobian.rowStart[i], jacobian.rowStart[i + 1]),
                Arrays.copyOfRange(jacobian.values, jacobian.rowStart[i], jacobian.rowStart[i + 1]));
    }
}
