package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Budget;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What one point shows of the sizes of things, in the present working units. A size of zero means that it shows nothing. */
final class SizeEvidence {
    /** A start is round-off if it would take this many times as much to matter. */
    static final double ROUND_OFF_START = 1e7;

    private static final double NONE = Double.POSITIVE_INFINITY;

    private final Bounds bounds;
    private final Budget budget;
    private final double[] terms;

    SizeEvidence(Bounds bounds, Budget budget) {
        this.budget = budget;
        this.bounds = bounds;
        terms = new double[bounds.variableLower.length];
    }

    /** Returns the size of a row when the variables have the given sizes: its largest term, its bound or its excess. */
    double ofRow(Point point, int row, double[] sizes) {
        SparseRows jacobian = point.jacobian;
        double size = bounds.rowExcess(row, point.constraints[row]);
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            int j = jacobian.column[k];
            size = Vectors.larger(size, Math.abs(jacobian.values[k]) * (isFixed(j) ? Math.abs(point.x[j]) : sizes[j]));
        }
        return Math.max(size, bounds.nearestRowBound(row, point.constraints[row]));
    }

    /**
     * Returns the median change of the objective when one variable moves by its size. The largest would let one steep
     * variable hide all the others.
     */
    double medianObjectiveTerm(Point point, @Nullable SparseRows hessian, double[] sizes) {
        for (int j = 0; j < terms.length; j++) {
            terms[j] = isFixed(j) ? 0 : Math.abs(point.gradient[j]) * sizes[j];
        }
        for (int i = 0; hessian != null && i < terms.length; i++) {
            budget.checkAt(i);
            for (int k = hessian.rowStart[i]; k < hessian.rowStart[i + 1] && !isFixed(i); k++) {
                int j = hessian.column[k];
                double term = isFixed(j) ? 0 : Math.abs(hessian.values[k]) * sizes[i] * sizes[j];
                terms[i] = Vectors.larger(terms[i], term);
                terms[j] = Vectors.larger(terms[j], term);
            }
        }
        return medianTerm();
    }

    /** Returns that median, or if most terms are mere round-off beside the largest, a fraction of the largest. */
    double ofObjective(Point point, @Nullable SparseRows hessian, double[] sizes) {
        return Math.max(medianObjectiveTerm(point, hessian, sizes), 1e-2 * largestObjectiveTerm());
    }

    /** The same, with the objective's value and curvature in reserve. */
    double ofObjectiveOrValue(Point point, @Nullable SparseRows hessian, double[] sizes) {
        double size = ofObjective(point, hessian, sizes);
        return size > 0 ? size : unanchoredObjective(point, hessian);
    }

    double sumOfObjectiveTerms() {
        double sum = 0;
        for (double term : terms) {
            sum += term;
        }
        return sum;
    }

    /** Returns the largest of the terms that {@link #ofObjective} last saw. */
    double largestObjectiveTerm() {
        return Vectors.maxAbs(terms);
    }

    /** Writes, for each variable, the least move that changes some function by as much as that function's other terms. */
    void impliedSizes(Point point, @Nullable SparseRows hessian, double[] sizes, double[] implied) {
        Arrays.fill(implied, NONE);
        for (int i = 0; i < point.constraints.length; i++) {
            budget.checkAt(i);
            limitByRow(point, i, sizes, implied);
        }
        double shown = ofObjectiveOrValue(point, hessian, sizes);
        double objective = hessian != null && isMadeOfSpecks(shown, point, hessian, sizes, implied) ? 0 : shown;
        for (int j = 0; j < implied.length; j++) {
            double slope = Math.abs(point.gradient[j]);
            double curvature = hessian == null ? 0 : Math.abs(diagonal(hessian, j));
            double size = implied[j];
            if (objective > 0) {
                double own = curvature > 0
                        ? Math.max(Math.sqrt(objective / curvature), slope / curvature)
                        : objective / slope;
                size = Math.min(size, own);
            }
            double reach = Math.max(Math.abs(bounds.variableLower[j]), Math.abs(bounds.variableUpper[j]));
            size = Math.min(size, reach);
            implied[j] = size < NONE ? size : 0;
        }
    }

    /**
     * An earlier answer may have left round-off in every term of a linear objective, which then vouches for no size. That shows in a
     * variable that is round-off in its rows, and would dwarf the objective at their size.
     */
    private static boolean isMadeOfSpecks(
            double objective, Point point, SparseRows hessian, double[] sizes, double[] impliedByRows) {
        for (int j = 0; j < sizes.length; j++) {
            double speck = impliedByRows[j] / ROUND_OFF_START;
            if (sizes[j] > 0
                    && sizes[j] < speck
                    && speck < NONE
                    && diagonal(hessian, j) == 0
                    && Math.abs(point.gradient[j]) * speck > objective) {
                return true;
            }
        }
        return false;
    }

    private void limitByRow(Point point, int row, double[] sizes, double[] implied) {
        SparseRows jacobian = point.jacobian;
        double value = point.constraints[row];
        double largest = Math.max(bounds.nearestRowBound(row, value), Math.abs(value));
        double second = largest;
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            double term = Math.abs(jacobian.values[k]) * sizes[jacobian.column[k]];
            second = Vectors.larger(second, Vectors.smaller(largest, term));
            largest = Vectors.larger(largest, term);
        }
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            int j = jacobian.column[k];
            double slope = Math.abs(jacobian.values[k]);
            double others = slope * sizes[j] == largest ? second : largest;
            if (others > 0) {
                implied[j] = Vectors.smaller(implied[j], others / slope);
            }
        }
    }

    /** With no size for any of its variables, the objective has its value and what Newton's method would gain along an axis. */
    private double unanchoredObjective(Point point, @Nullable SparseRows hessian) {
        for (int j = 0; j < terms.length; j++) {
            double curvature = hessian == null || isFixed(j) ? 0 : Math.abs(diagonal(hessian, j));
            terms[j] = curvature > 0 ? point.gradient[j] * point.gradient[j] / curvature : 0;
        }
        double gain = Vectors.maxAbs(terms);
        double value = Math.abs(point.objective);
        return gain > 0 && value > 0 ? Math.min(gain, value) : Math.max(gain, value);
    }

    private boolean isFixed(int variable) {
        return bounds.variableLower[variable] == bounds.variableUpper[variable];
    }

    private static double diagonal(SparseRows lower, int index) {
        return lower.values[lower.rowStart[index + 1] - 1];
    }

    /** Returns the median of the positive terms, to within a factor of two, by bisection over their binary exponents. */
    private double medianTerm() {
        int positive = 0;
        double smallest = NONE;
        double largest = 0;
        for (double term : terms) {
            if (term > 0) {
                positive++;
                smallest = Vectors.smaller(smallest, term);
                largest = Vectors.larger(largest, term);
            }
        }
        if (positive == 0) {
            return 0;
        }
        int least = Math.getExponent(smallest);
        int most = Math.getExponent(largest);
        while (least < most) {
            int middle = (least + most) >> 1;
            double limit = Math.scalb(2.0, middle);
            int below = 0;
            for (double term : terms) {
                below += term > 0 && term < limit ? 1 : 0;
            }
            if (2 * below < positive) {
                least = middle + 1;
            } else {
                most = middle;
            }
        }
        return Math.scalb(1.0, least);
    }
}
