package io.sqp4j.core.problem.check;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.differences.Coloring;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lengths;
import io.sqp4j.core.problem.differences.SampledFunction;

/** Differences by one variable at a time. They assume no pattern, so they can show what a pattern lacks. */
final class ColumnDifferences {
    /** Values that agree to this fraction are taken as equal. */
    private static final double RELATIVE_TOLERANCE = 1e-5;

    /** The estimate of a difference's error can itself be far too small. */
    private static final double ERROR_MARGIN = 100;

    /** The round-off in a difference, with that margin, relative to the terms that cancel in the function. */
    private static final double CANCELLATION = 1e-8;

    private static final double WANTED_ERROR = RELATIVE_TOLERANCE / ERROR_MARGIN;

    final double[] values;
    private final double[] errors;
    private final Bounds bounds;
    private final Differences differences;
    private final double[] lower = new double[1];
    private final double[] upper = new double[1];
    private final double[] center = new double[1];
    private final double[] shifted;
    private int variable;

    ColumnDifferences(SampledFunction function, int rows, Bounds bounds) {
        this.bounds = bounds;
        values = new double[rows];
        errors = new double[rows];
        shifted = new double[bounds.variableLower.length];
        SampledFunction alongVariable = (position, target) -> {
            shifted[variable] = position[0];
            return function.evaluate(shifted, target);
        };
        Coloring column = new Coloring(EntryLayout.ofJacobian(null, rows, 1).newMatrix());
        differences = new Differences(column, alongVariable, new Lengths(lower, upper));
    }

    /** Differences by one variable, and returns false if it is fixed or the function is undefined on both sides. */
    boolean measure(int column, double[] x, double[] base) {
        variable = column;
        lower[0] = bounds.variableLower[column];
        upper[0] = bounds.variableUpper[column];
        center[0] = x[column];
        Vectors.copy(x, shifted);
        return lower[0] < upper[0] && differences.verify(center, base, WANTED_ERROR, values, errors);
    }

    /**
     * Returns whether the last differences rule a value out.
     *
     * @param terms the size of the terms that the row's function adds up
     */
    boolean contradicts(int row, double supplied, double terms) {
        double allowed = RELATIVE_TOLERANCE * Math.abs(values[row])
                + ERROR_MARGIN * errors[row]
                + (Double.isFinite(terms) ? CANCELLATION * terms / Math.max(1, Math.abs(center[0])) : 0);
        return !(Math.abs(supplied - values[row]) <= allowed);
    }
}
