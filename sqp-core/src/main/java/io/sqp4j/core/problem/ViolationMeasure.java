package io.sqp4j.core.problem;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * The weighted l1 violation h(x) = Σ wᵢ dist(cᵢ(x), [cLᵢ, cUᵢ]).
 *
 * <p>The weights only balance the rows in the filter. Whether a row holds is judged by {@link #relativeExcess}.
 */
public final class ViolationMeasure {
    /** Rows steeper than this are weighted down to it, so that one row does not hide the others. */
    private static final double LARGEST_ROW_NORM = 100;

    private static final double LEAST_WEIGHT = 1e-8;

    /** A few units of round-off, relative to the terms of a row. */
    private static final double ROUND_OFF = 4 * Math.ulp(1.0);

    /** A row holds if its excess is within this many times that: constants and cancellation inside it add more. */
    private static final double ROUND_OFF_MARGIN = 4;

    public final double[] weights;
    private final Structure structure;
    private final Bounds bounds;

    private final Scaling scaling;
    private final Tolerances tolerances;

    /** The error that no solve can remove from each row at the current point. */
    private final double[] errors;

    /** The largest unit that each row's excess may count against, in the user's units. */
    private final double[] largestUnits;

    public ViolationMeasure(Structure structure, Bounds bounds, Scaling scaling, Tolerances tolerances) {
        this.scaling = scaling;
        this.tolerances = tolerances;
        largestUnits = new double[structure.constraintCount];
        Arrays.fill(largestUnits, 1);
        errors = new double[structure.constraintCount];
        this.structure = structure;
        this.bounds = bounds;
        weights = new double[structure.constraintCount];
    }

    /** Takes back what {@link #tighten} has asked for. */
    void begin() {
        Arrays.fill(largestUnits, 1);
    }

    /** Takes the weights from the Jacobian at a point. Points that were measured with the old ones are out of date. */
    public void calibrate(Point point) {
        for (int i = 0; i < weights.length; i++) {
            weights[i] = weightAt(point, i);
        }
    }

    private double weightAt(Point point, int row) {
        double rowNorm = point.jacobian.rowMax(row);
        if (rowNorm > LARGEST_ROW_NORM) {
            return Math.max(LEAST_WEIGHT, LARGEST_ROW_NORM / rowNorm);
        }
        // A flat nonlinear row may be steep elsewhere; a flat linear row is just written in small units.
        return structure.isLinearRow[row] && rowNorm > 0 && rowNorm < 1 ? 1 / rowNorm : 1;
    }

    /** Sets a point's violation and infeasibility from its constraint values. */
    public void measure(Point point) {
        double sum = 0;
        double largest = 0;
        for (int i = 0; i < weights.length; i++) {
            double excess = bounds.rowExcess(i, point.constraints[i]);
            if (excess > 0) {
                sum += weights[i] * excess;
                largest = Vectors.larger(largest, excess / unit(i));
            }
        }
        point.violation = sum;
        point.infeasibility = largest;
    }

    /** Returns the part of a row's value in a point's infeasibility. */
    public double relativeExcess(int row, double value) {
        double excess = bounds.rowExcess(row, value);
        return excess == 0 ? 0 : excess / unit(row);
    }

    /** Returns the part of a row's value in the infeasibility that users see: its excess over max(1, |bound|), in their units. */
    public double reportedExcess(int row, double value) {
        double bound = bounds.clampToRow(row, value);
        return Math.abs(value - bound) / Math.max(1 / scaling.rows[row], Math.abs(bound));
    }

    /** Returns the largest excess of a row that counts as feasible. */
    public double allowedExcess(int row) {
        return tolerances.feasibility() * unit(row);
    }

    /** Holds a row to at most this excess from now on. */
    public void tighten(int row, double excess) {
        largestUnits[row] =
                Vectors.smaller(largestUnits[row], excess * scaling.rows[row] / tolerances.requestedFeasibility);
    }

    /** Returns the error that no solve can remove from a row whose terms and value add up to Σⱼ |Jᵢⱼ xⱼ| + |cᵢ|. */
    public static double inherentError(double terms) {
        return ROUND_OFF_MARGIN * ROUND_OFF * terms;
    }

    /** Returns that error at the current point. */
    public double error(int row) {
        return errors[row];
    }

    /** Returns whether reduced feasibility would cover the current point. */
    public boolean holdsNearly(Point point) {
        boolean holds = true;
        for (int i = 0; holds && i < weights.length; i++) {
            holds = bounds.rowExcess(i, point.constraints[i]) <= tolerances.reducedFeasibility() * unit(i, true);
        }
        return holds;
    }

    private double unit(int row) {
        return unit(row, tolerances.isRelaxed());
    }

    /**
     * The tolerance holds in the working unit and in the user's, on top of the round-off. The working unit may date from a start at 0,
     * so at reduced feasibility the row's present terms count too.
     */
    private double unit(int row, boolean isRelaxed) {
        double size = isRelaxed ? Vectors.larger(1, errors[row] / inherentError(1)) : 1;
        return Vectors.smaller(size, largestUnits[row] / scaling.rows[row])
                + errors[row] / tolerances.requestedFeasibility;
    }

    /** Returns the violation of the constraints linearised at a point, after a step. */
    public double linearized(Point point, double[] step) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += weights[i] * bounds.rowExcess(i, point.constraints[i] + point.jacobian.rowDot(i, step));
        }
        return sum;
    }

    /** Notes each row's terms at a point whose Jacobian is known, and returns the violation that it alone can cause. */
    double noteRoundOff(Point point) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            double value = point.constraints[i];
            errors[i] = inherentError(point.jacobian.rowMagnitude(i, point.x) + Math.abs(value));
            double error = errors[i] / ROUND_OFF_MARGIN;
            if (value - error <= bounds.rowLower[i] || value + error >= bounds.rowUpper[i]) {
                sum += weights[i] * error;
            }
        }
        return sum;
    }
}
