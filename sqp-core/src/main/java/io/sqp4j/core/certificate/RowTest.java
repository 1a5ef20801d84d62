package io.sqp4j.core.certificate;

import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.problem.ViolationMeasure;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Whether the rows hold. A row may miss its bound by the tolerance in the user's units, and by the round-off of its terms at this
 * point. A row whose terms are tiny must also hold beside those.
 */
final class RowTest {
    /** A row is tiny and unmet if Newton's correction would change its variables by more than this fraction of themselves. */
    private static final double OWN_FRACTION = 1e-4;

    /** Within the usual tolerance, a double or a triple root at 0 leaves a variable no larger than this. */
    private static final double LARGEST_VANISHING = 1e-2;

    /** Variables that vanish together stay within about this factor of each other. */
    private static final double VANISHING_SPREAD = 10;

    /** In the user's units, what round-off leaves of a variable that should be 0, after an ill-conditioned solve. */
    private static final double SPECK = 1e-10;

    /** What each row may miss its bound by, for the point that was last measured. */
    final double[] allowed;

    private final Evaluator evaluator;
    /** The numbers of the user's own variables and rows. */
    private final int ownVariables;

    private final int ownRows;
    private final double[] magnitudes;
    private boolean holdsNearly;

    RowTest(Evaluator evaluator, Problem own) {
        ownVariables = own.variableCount();
        ownRows = own.constraintCount();
        magnitudes = new double[evaluator.structure.variableCount];
        this.evaluator = evaluator;
        allowed = new double[evaluator.structure.constraintCount];
    }

    /** Returns whether every row holds at a point, with the given values. */
    boolean measure(Point point, double[] values) {
        findMagnitudes(point);
        Checkpoint.reach();
        boolean holds = true;
        double vanishing = 0;
        holdsNearly = true;
        for (int i = 0; i < allowed.length; i++) {
            double excess = evaluator.bounds.rowExcess(i, values[i]);
            allowed[i] = Double.POSITIVE_INFINITY;
            if (excess != 0) {
                allowed[i] = evaluator.tolerances.requestedFeasibility / evaluator.scaling.rows[i] + roundOff(point, i);
                holds &= excess <= allowed[i];
                holdsNearly &= excess <= Tolerances.REDUCED_FEASIBILITY * allowed[i];
                if (excess > besideTerms(point, i)) {
                    vanishing = Math.max(vanishing, smallestCulprit(point, i, excess));
                }
            }
        }
        boolean isLetOff = vanishing == 0 || (holdsNearly && holdsAtZero(point, VANISHING_SPREAD * vanishing));
        return isLetOff ? holds : holdsBesideTerms(point, values);
    }

    /** Returns whether they all hold to reduced accuracy. */
    boolean holdsNearly() {
        return holdsNearly;
    }

    /** A hidden variable stands for the terms of its own rows, even where those cancel. Inner kinks come first. */
    private void findMagnitudes(Point point) {
        Vectors.copy(point.x, magnitudes);
        SparseRows jacobian = point.jacobian;
        for (int i = ownRows; i < allowed.length; i++) {
            double terms = jacobian.rowMagnitude(i, magnitudes);
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                int j = jacobian.column[k];
                double slope = Math.abs(jacobian.values[k]);
                // A slope of 1 in the user's units marks a kink's own variable, and the last of e - s v is v.
                double unitSlope = evaluator.scaling.variables[j] / evaluator.scaling.rows[i];
                if (j >= ownVariables && slope == unitSlope) {
                    magnitudes[j] = Math.max(Math.abs(magnitudes[j]), terms / slope);
                } else if (j >= ownVariables && k == jacobian.rowStart[i + 1] - 1 && slope > 0) {
                    // The norm's slope in v is v, which exceeds s only where the norm has no weight.
                    double slopeOfNorm = Math.abs(point.x[j]) * evaluator.scaling.variables[j] * unitSlope;
                    magnitudes[j] = Math.max(Math.abs(magnitudes[j]), terms / Math.max(slope, slopeOfNorm));
                }
            }
        }
    }

    private double roundOff(Point point, int row) {
        return ViolationMeasure.inherentError(
                point.jacobian.rowMagnitude(row, magnitudes) + Math.abs(point.constraints[row]));
    }

    private double besideTerms(Point point, int row) {
        return OWN_FRACTION * point.jacobian.rowMagnitude(row, magnitudes) + roundOff(point, row);
    }

    /** Returns the user's size of the smallest variable whose term could mend a row; +∞ if there is none. */
    private double smallestCulprit(Point point, int row, double excess) {
        double smallest = Double.POSITIVE_INFINITY;
        SparseRows jacobian = point.jacobian;
        double least = Math.min(excess, jacobian.rowMagnitude(row, magnitudes))
                / (jacobian.rowStart[row + 1] - jacobian.rowStart[row]);
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            int j = jacobian.column[k];
            if (least > 0 && Math.abs(jacobian.values[k] * point.x[j]) >= least / 2) {
                smallest = Math.min(smallest, Math.abs(point.x[j]) * evaluator.scaling.variables[j]);
            }
        }
        return smallest;
    }

    /**
     * The terms of x² = 0 or of x = y stay as large as the excess all the way to a root at 0. So such rows are let off if they reach their
     * bounds once the variables up to some size are 0. That size grows, since one speck of round-off may balance another.
     */
    private boolean holdsAtZero(Point point, double size) {
        Transpose columns = new Transpose(point.jacobian);
        double[] values = new double[allowed.length];
        boolean holds = false;
        for (double most = size;
                !holds && most <= LARGEST_VANISHING;
                most = Math.max(most / OWN_FRACTION, Math.ulp(1.0))) {
            double[] x = withoutSpecks(point, columns, most);
            evaluator.bounds.moveInside(x);
            holds = evaluator.callbacks.constraints(x, values);
            for (int i = 0; holds && i < values.length; i++) {
                holds = isUnmet(point, i)
                        ? Math.abs(values[i] - nearestAllowed(point, i)) <= besideTermsLeft(point, i, x)
                        : evaluator.bounds.rowExcess(i, values[i]) <= besideTerms(point, i);
            }
        }
        return holds;
    }

    /**
     * Returns the point with 0 for the variables up to some size in the unmet rows, and in the rows that this upsets. Others stay: a large
     * network has small flows of every size, and any limit would fall between two that balance.
     */
    private double[] withoutSpecks(Point point, Transpose columns, double most) {
        SparseRows jacobian = point.jacobian;
        double[] x = point.x.clone();
        double[] room = new double[allowed.length];
        int[] upset = new int[allowed.length];
        int count = 0;
        for (int i = 0; i < allowed.length; i++) {
            room[i] = besideTerms(point, i) - evaluator.bounds.rowExcess(i, point.constraints[i]);
            if (room[i] < 0) {
                upset[count++] = i;
            }
        }
        for (int next = 0; next < count; next++) {
            for (int k = jacobian.rowStart[upset[next]]; k < jacobian.rowStart[upset[next] + 1]; k++) {
                int j = jacobian.column[k];
                if (x[j] == 0 || Math.abs(x[j]) * evaluator.scaling.variables[j] > most) {
                    continue;
                }
                for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                    int i = columns.row[place];
                    double term = Math.abs(jacobian.values[columns.entry[place]] * x[j]);
                    if (room[i] >= 0 && room[i] < term) {
                        upset[count++] = i;
                    }
                    room[i] -= term;
                }
                x[j] = 0;
            }
        }
        return x;
    }

    /** The terms that were taken away excuse nothing, or x y = 10⁻¹⁴ would hold at 0. A curved row's slopes say nothing of the rest. */
    private double besideTermsLeft(Point point, int row, double[] x) {
        double terms = evaluator.structure.isLinearRow[row] ? point.jacobian.rowMagnitude(row, x) : 0;
        return OWN_FRACTION * terms + ViolationMeasure.inherentError(Math.abs(nearestAllowed(point, row)));
    }

    private boolean isUnmet(Point point, int row) {
        return evaluator.bounds.rowExcess(row, point.constraints[row]) > besideTerms(point, row);
    }

    private double nearestAllowed(Point point, int row) {
        return evaluator.bounds.clampToRow(row, point.constraints[row]);
    }

    /** At reduced accuracy the correction may also move each variable by a speck. */
    private boolean holdsBesideTerms(Point point, double[] values) {
        SparseRows jacobian = point.jacobian;
        for (int i = 0; i < allowed.length; i++) {
            double slope = 0;
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                slope += Math.abs(jacobian.values[k]) / evaluator.scaling.variables[jacobian.column[k]];
            }
            allowed[i] = Math.min(allowed[i], besideTerms(point, i));
            holdsNearly &= evaluator.bounds.rowExcess(i, values[i]) <= allowed[i] + SPECK * slope;
        }
        return false;
    }
}
