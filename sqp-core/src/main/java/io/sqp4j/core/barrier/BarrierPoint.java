package io.sqp4j.core.barrier;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.qp.Activity;

/**
 * What the barrier problem adds to the iterate: a slack for each row, and a multiplier for each finite side of a variable or
 * slack. An index counts the variables first, then the rows. Equal bounds have no sides.
 */
final class BarrierPoint {
    /** A multiplier stays within this factor of μ over its distance, so that the primal-dual matrix stays near the primal one. */
    private static final double DUAL_SAFEGUARD = 1e10;

    /** A one-sided variable pays this fraction of μ for each unit of distance, or the barrier would push it away for ever. */
    private static final double DAMPING = 1e-5;

    /** Bounds within this many units in the last place of each other count as equal. */
    private static final double NO_INTERIOR = 16;

    /** A product of distances within this factor of 1 takes one more without overflow. */
    private static final double LARGEST_PRODUCT = 1e100;

    /** A central start is this fraction of its range from each bound, unless the range only stands for infinity. */
    private static final double CENTRAL_FRACTION = 0.1;

    private static final double LARGEST_RANGE = 1e10;

    final int variables;

    /** x, then the slacks. */
    final double[] values;

    /** The bounds that carry a barrier; infinite for a fixed variable or an equality. */
    final double[] lower;

    final double[] upper;
    final double[] lowerDuals;
    final double[] upperDuals;
    final boolean[] isFixed;
    int sides;

    private final Evaluator evaluator;

    BarrierPoint(Evaluator evaluator) {
        this.evaluator = evaluator;
        variables = evaluator.structure.variableCount;
        int order = variables + evaluator.structure.constraintCount;
        values = new double[order];
        lower = new double[order];
        upper = new double[order];
        lowerDuals = new double[order];
        upperDuals = new double[order];
        isFixed = new boolean[order];
    }

    /** Reads the bounds. Those of a row are widened by a part of its tolerance, so that the slacks always have an interior. */
    void readBounds() {
        Bounds bounds = evaluator.bounds;
        sides = 0;
        for (int i = 0; i < values.length; i++) {
            int row = i - variables;
            double least = row < 0 ? bounds.variableLower[i] : bounds.rowLower[row];
            double most = row < 0 ? bounds.variableUpper[i] : bounds.rowUpper[row];
            isFixed[i] = most - least <= NO_INTERIOR * Math.ulp(least) && Double.isFinite(least);
            values[i] = least;
            lower[i] = isFixed[i] ? Double.NEGATIVE_INFINITY : least - widening(row, least);
            upper[i] = isFixed[i] ? Double.POSITIVE_INFINITY : most + widening(row, most);
            sides += (hasLower(i) ? 1 : 0) + (hasUpper(i) ? 1 : 0);
        }
    }

    private double widening(int row, double bound) {
        return row < 0 || Double.isInfinite(bound)
                ? 0
                : Tolerances.NEGLIGIBLE_FRACTION * evaluator.violation.allowedExcess(row, bound);
    }

    boolean hasLower(int i) {
        return lower[i] > Double.NEGATIVE_INFINITY;
    }

    boolean hasUpper(int i) {
        return upper[i] < Double.POSITIVE_INFINITY;
    }

    /** Sets a value, at least a fraction of its bound's size, or of its range, inside its bounds. */
    void place(int i, double value, double fraction) {
        if (!isFixed[i]) {
            double range = upper[i] - lower[i];
            double least =
                    hasLower(i) ? lower[i] + fraction * Math.min(Math.max(1, Math.abs(lower[i])), range) : lower[i];
            double most =
                    hasUpper(i) ? upper[i] - fraction * Math.min(Math.max(1, Math.abs(upper[i])), range) : upper[i];
            values[i] = Vectors.clamp(value, least, most);
        }
    }

    /** Moves a value that was not inside its bounds well away from them: by a part of their range, or as far as it was outside. */
    void center(int i, double first) {
        if (!isFixed[i] && !(first > lower[i] && first < upper[i])) {
            double range = upper[i] - lower[i];
            double margin = Math.max(
                    range < LARGEST_RANGE ? CENTRAL_FRACTION * range : 0,
                    Math.min(range / 2, Vectors.excess(first, lower[i], upper[i])));
            values[i] = Vectors.clamp(values[i], lower[i] + margin, upper[i] - margin);
        }
    }

    /** Gives each slack its row's value if that lies further inside, which lowers both the violation and the barrier. */
    void resetSlacks(double[] constraints, double[] at) {
        for (int i = variables; i < at.length; i++) {
            double value = constraints[i - variables];
            if (!isFixed[i] && room(i, value) > room(i, at[i])) {
                at[i] = value;
            }
        }
    }

    private double room(int i, double value) {
        return Vectors.smaller(value - lower[i], upper[i] - value);
    }

    /** Returns the derivative of the barrier terms by one value, over μ. */
    double barrierSlope(int i) {
        double slope = 1 / (upper[i] - values[i]) - 1 / (values[i] - lower[i]);
        return hasLower(i) == hasUpper(i) ? slope : slope + (hasLower(i) ? DAMPING : -DAMPING);
    }

    /** Returns the primal-dual curvature of the barrier terms in one value. */
    double curvature(int i) {
        return lowerDuals[i] / (values[i] - lower[i]) + upperDuals[i] / (upper[i] - values[i]);
    }

    /** Returns the barrier terms at some values, over μ. */
    double barrier(double[] at) {
        // One logarithm serves a whole run of factors, since a logarithm costs as much as a row of the Jacobian.
        double logarithms = 0;
        double product = 1;
        double damped = 0;
        for (int i = 0; i < at.length; i++) {
            double below = hasLower(i) ? at[i] - lower[i] : 1;
            double above = hasUpper(i) ? upper[i] - at[i] : 1;
            product *= below * above;
            damped += hasLower(i) == hasUpper(i) ? 0 : below * above;
            if (!(product > 1 / LARGEST_PRODUCT && product < LARGEST_PRODUCT)) {
                logarithms += Math.log(product);
                product = 1;
            }
        }
        return DAMPING * damped - logarithms - Math.log(product);
    }

    /** Returns the longest multiple of a direction, up to 1, that goes at most a fraction of the way to any bound. */
    double longestStep(double[] direction, double fraction) {
        double rate = fraction;
        for (int i = 0; i < values.length; i++) {
            double room = direction[i] < 0 ? values[i] - lower[i] : upper[i] - values[i];
            rate = Math.abs(direction[i]) > rate * room ? Math.abs(direction[i]) / room : rate;
        }
        return fraction / rate;
    }

    /** Takes Newton's step in the multipliers that goes with a direction, as far as keeps them positive. Call it before the move. */
    void moveDuals(double[] direction, double mu, double fraction) {
        double rate = fraction;
        for (int i = 0; i < values.length; i++) {
            rate = hasLower(i) ? Vectors.larger(rate, -lowerChange(i, direction, mu) / lowerDuals[i]) : rate;
            rate = hasUpper(i) ? Vectors.larger(rate, -upperChange(i, direction, mu) / upperDuals[i]) : rate;
        }
        double length = fraction / rate;
        for (int i = 0; i < values.length; i++) {
            lowerDuals[i] += hasLower(i) ? length * lowerChange(i, direction, mu) : 0;
            upperDuals[i] += hasUpper(i) ? length * upperChange(i, direction, mu) : 0;
        }
    }

    /** Returns the mean product of distance and multiplier after the longest steps along a direction that aims at zero. */
    double complementarityAfter(double[] direction) {
        double primal = longestStep(direction, 1);
        double rate = 1;
        for (int i = 0; i < values.length; i++) {
            rate = hasLower(i) ? Vectors.larger(rate, 1 + direction[i] / (values[i] - lower[i])) : rate;
            rate = hasUpper(i) ? Vectors.larger(rate, 1 - direction[i] / (upper[i] - values[i])) : rate;
        }
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            double value = values[i] + primal * direction[i];
            sum += hasLower(i) ? (value - lower[i]) * (lowerDuals[i] + lowerChange(i, direction, 0) / rate) : 0;
            sum += hasUpper(i) ? (upper[i] - value) * (upperDuals[i] + upperChange(i, direction, 0) / rate) : 0;
        }
        return sum / sides;
    }

    private double lowerChange(int i, double[] direction, double mu) {
        return (mu - lowerDuals[i] * direction[i]) / (values[i] - lower[i]) - lowerDuals[i];
    }

    private double upperChange(int i, double[] direction, double mu) {
        return (mu + upperDuals[i] * direction[i]) / (upper[i] - values[i]) - upperDuals[i];
    }

    /** Keeps each product of distance and multiplier within a factor of μ. */
    void limitDuals(double mu, double factor) {
        for (int i = 0; i < values.length; i++) {
            double below = mu / (values[i] - lower[i]);
            double above = mu / (upper[i] - values[i]);
            lowerDuals[i] = Vectors.clamp(lowerDuals[i], below / factor, below * factor);
            upperDuals[i] = Vectors.clamp(upperDuals[i], above / factor, above * factor);
        }
    }

    void safeguardDuals(double mu) {
        limitDuals(mu, DUAL_SAFEGUARD);
    }

    double meanComplementarity() {
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum += hasLower(i) ? (values[i] - lower[i]) * lowerDuals[i] : 0;
            sum += hasUpper(i) ? (upper[i] - values[i]) * upperDuals[i] : 0;
        }
        return sum / Math.max(1, sides);
    }

    double largestComplementarity() {
        double largest = 0;
        for (int i = 0; i < values.length; i++) {
            largest = hasLower(i) ? Vectors.larger(largest, (values[i] - lower[i]) * lowerDuals[i]) : largest;
            largest = hasUpper(i) ? Vectors.larger(largest, (upper[i] - values[i]) * upperDuals[i]) : largest;
        }
        return largest;
    }

    /** Returns the weighted l1 norm of c(x) - s. */
    double violation(Point point, double[] at) {
        double sum = 0;
        for (int row = 0; row < point.constraints.length; row++) {
            sum += evaluator.violation.weights[row] * Math.abs(point.constraints[row] - at[variables + row]);
        }
        return sum;
    }

    /** Writes the working set that the point suggests: the sides whose multiplier exceeds their distance. */
    void writeWorkingSet(byte[] activity) {
        for (int i = 0; i < values.length; i++) {
            boolean isLower = isFixed[i] || lowerDuals[i] > Math.max(upperDuals[i], values[i] - lower[i]);
            boolean isUpper = upperDuals[i] > upper[i] - values[i];
            activity[i] = isLower ? Activity.LOWER : isUpper ? Activity.UPPER : Activity.FREE;
        }
    }
}
