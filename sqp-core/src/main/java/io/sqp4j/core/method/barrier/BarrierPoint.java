package io.sqp4j.core.method.barrier;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.spi.support.Checkpoint;

/**
 * What the barrier problem adds to the iterate: a slack for each row, and the sides. An index counts the variables first, then
 * the rows. Equal bounds have no sides.
 */
final class BarrierPoint {
    /** The start is moved this far inside the bounds, relatively. */
    private static final double PUSH = 1e-2;
    /** Bounds within this many units in the last place of each other count as equal. */
    private static final double NO_INTERIOR = 16;
    /** A central slack is this fraction of its range from each bound, unless the range only stands for infinity. */
    private static final double CENTRAL_FRACTION = 0.1;

    private static final double LARGEST_RANGE = 1e10;

    final int variables;
    /** x, then the slacks. */
    final double[] values;

    final boolean[] isFixed;
    final BarrierSides sides = new BarrierSides();

    final Presolve presolve;

    private final Evaluator evaluator;

    BarrierPoint(Evaluator evaluator) {
        this.evaluator = evaluator;
        variables = evaluator.structure.variableCount;
        values = new double[variables + evaluator.structure.constraintCount];
        isFixed = new boolean[values.length];
        presolve = new Presolve(evaluator);
    }

    /** Puts the variables inside their presolved bounds, near a point. */
    void placeVariables(Point point) {
        presolve.run(point);
        for (int j = 0; j < variables; j++) {
            place(j, point.x[j], false);
        }
    }

    /** Puts the slacks well inside their bounds, which costs nothing, and lists the sides. It overwrites the two work vectors. */
    void placeSlacks(double[] constraints, double[] lower, double[] upper) {
        for (int i = 0; i < values.length; i++) {
            Checkpoint.reach(i);
            if (i >= variables) {
                place(i, constraints[i - variables], true);
            }
            lower[i] = isFixed[i] ? Double.NEGATIVE_INFINITY : widened(i, lower(i), -1);
            upper[i] = isFixed[i] ? Double.POSITIVE_INFINITY : widened(i, upper(i), 1);
        }
        Checkpoint.reach();
        sides.list(lower, upper, variables);
        Checkpoint.reach();
        sides.measure(values);
    }

    private void place(int i, double value, boolean isCentral) {
        double least = lower(i);
        double most = upper(i);
        isFixed[i] = most - least <= NO_INTERIOR * Math.ulp(least) && Double.isFinite(least);
        values[i] = isFixed[i] ? least : inside(value, widened(i, least, -1), widened(i, most, 1), isCentral);
    }

    /** A central value that was not inside its bounds goes well away from them: by a part of their range, or as far as it was outside. */
    private static double inside(double value, double lower, double upper, boolean isCentral) {
        double range = upper - lower;
        double margin = 0;
        if (isCentral && !(value > lower && value < upper)) {
            margin = Math.max(
                    range < LARGEST_RANGE ? CENTRAL_FRACTION * range : 0,
                    Math.min(range / 2, Vectors.excess(value, lower, upper)));
        }
        return Vectors.clamp(
                value, lower + Math.max(margin, push(lower, range)), upper - Math.max(margin, push(upper, range)));
    }

    private static double push(double bound, double range) {
        return Double.isFinite(bound) ? PUSH * Math.min(Math.max(1, Math.abs(bound)), range) : 0;
    }

    private double lower(int i) {
        int row = i - variables;
        return row < 0
                ? presolve.lower[i]
                : presolve.isRemoved(row) ? Double.NEGATIVE_INFINITY : evaluator.bounds.rowLower[row];
    }

    private double upper(int i) {
        int row = i - variables;
        return row < 0
                ? presolve.upper[i]
                : presolve.isRemoved(row) ? Double.POSITIVE_INFINITY : evaluator.bounds.rowUpper[row];
    }

    /** A row's bounds are widened by a part of its tolerance, so that the slacks always have an interior. */
    private double widened(int i, double bound, int outwards) {
        return i < variables || Double.isInfinite(bound)
                ? bound
                : bound + outwards * Tolerances.NEGLIGIBLE_FRACTION * evaluator.violation.allowedExcess(i - variables);
    }

    /** Takes most of that back once the multipliers make it worth more than some gain, as on a fine mesh they do. */
    void narrowIfWorth(double gain) {
        double worth = 0;
        for (int k = 0; k < sides.count; k++) {
            worth += sides.dual[k] * widening(k);
        }
        for (int k = 0; worth > gain && k < sides.count; k++) {
            sides.moveInwards(k, (1 - Tolerances.NEGLIGIBLE_FRACTION) * widening(k), values);
        }
    }

    private double widening(int k) {
        int i = sides.owner[k];
        return i < variables ? 0 : sides.beyond(k, sides.sign[k] > 0 ? lower(i) : upper(i));
    }

    void moveTo(double[] trial) {
        Vectors.copy(trial, values);
        sides.measure(values);
    }

    /** Returns the weighted l1 norm of c(x) - s. */
    double violation(Point point, double[] at) {
        double sum = 0;
        for (int row = 0; row < point.constraints.length; row++) {
            sum += evaluator.violation.weights[row] * Math.abs(point.constraints[row] - at[variables + row]);
        }
        return sum;
    }

    /** Writes the working set that the point suggests. */
    void writeWorkingSet(byte[] activity) {
        for (int i = 0; i < values.length; i++) {
            activity[i] = isFixed[i] ? Activity.LOWER : Activity.FREE;
        }
        sides.markActive(activity);
    }
}
