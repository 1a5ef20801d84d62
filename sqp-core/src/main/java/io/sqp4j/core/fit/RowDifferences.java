package io.sqp4j.core.fit;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.differences.Coloring;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lengths;
import io.sqp4j.core.problem.differences.SampledFunction;
import java.util.Arrays;

/**
 * The constraints' Jacobian by verified differences, with the error of each entry. A result does not carry the scales that its solve
 * has learnt, and a small value may be a small variable's or lie near 0 by chance. So both lengths are tried, and each entry keeps
 * the better estimate.
 */
final class RowDifferences {
    /** The search for a step ends at this error, relative to the largest entry of a column. */
    private static final double WANTED = 1e-8;

    private final Evaluator evaluator;
    private final Point point;
    private final double[] base;
    private final double[] sizes;
    private final Differences differences;

    private RowDifferences(Evaluator evaluator, Point point, double declaredNoise) {
        this.evaluator = evaluator;
        this.point = point;
        base = new double[point.constraints.length];
        sizes = new double[point.x.length];
        Lengths lengths = new Lengths(evaluator.bounds.variableLower, evaluator.bounds.variableUpper) {
            @Override
            public double of(int variable, double value) {
                return sizes[variable];
            }

            @Override
            public double slope(double ofRow, double ofColumn) {
                return ofColumn;
            }
        };
        SampledFunction rows = SampledFunction.of(this::sample, evaluator.callbacks.lookahead(false, true));
        differences = new Differences(new Coloring(point.jacobian), rows, lengths)
                .withNoise(i -> evaluator.structure.isLinearRow[i] ? 0 : declaredNoise);
    }

    /** Overwrites a point's Jacobian and its errors. Those are infinite if the rows are undefined all around. */
    static void measure(Evaluator evaluator, Point point, double declaredNoise) {
        new RowDifferences(evaluator, point, declaredNoise).measure();
    }

    private void measure() {
        evaluator.callbacks.sampleConstraints(point.x, base);
        Arrays.fill(point.jacobianErrors, Double.POSITIVE_INFINITY);
        Arrays.setAll(sizes, j -> point.x[j] == 0 ? 1 : Math.abs(point.x[j]));
        boolean hasSmall = Arrays.stream(sizes).anyMatch(size -> size < 1);
        if (verify()) {
            // Over lengths that were too long, curvature passes for noise.
            Arrays.setAll(sizes, j -> sizes[j] * shrinkage(j));
            verify();
        }
        if (hasSmall) {
            Arrays.setAll(sizes, j -> Math.max(1, Math.abs(point.x[j])));
            verify();
        }
    }

    private double shrinkage(int variable) {
        double step = differences.bestStep(variable);
        return step > 0 ? Math.min(1, step / Differences.CENTRAL_STEP) : 1;
    }

    /** Takes the entries that are better than those so far, and returns whether some length has proved too long. */
    private boolean verify() {
        SparseRows jacobian = point.jacobian;
        double[] values = new double[jacobian.values.length];
        double[] errors = new double[values.length];
        double[] defined = base.clone();
        Vectors.dropNonFinite(defined);
        differences.measureNoise(point.x);
        if (!differences.verify(point.x, defined, WANTED, values, errors)) {
            return false;
        }
        boolean isTooLong = false;
        for (int k = 0; k < values.length; k++) {
            // A change that is lost in rounding repeats perfectly, so 0 gives way to any slope that stands above its
            // error.
            boolean appears = jacobian.values[k] == 0 && Math.abs(values[k]) > errors[k];
            boolean vanishes = values[k] == 0 && Math.abs(jacobian.values[k]) > point.jacobianErrors[k];
            if (appears || (!vanishes && errors[k] < point.jacobianErrors[k])) {
                jacobian.values[k] = values[k];
                point.jacobianErrors[k] = errors[k];
            }
            isTooLong |= shrinkage(jacobian.column[k]) < 1;
        }
        return isTooLong;
    }

    /** A row that is undefined at the point itself is taken as a constant. */
    private boolean sample(double[] x, double[] values) {
        evaluator.callbacks.sampleConstraints(x, values);
        Arrays.setAll(values, i -> Double.isFinite(base[i]) ? values[i] : 0);
        return Vectors.firstNonFinite(values) < 0;
    }
}
