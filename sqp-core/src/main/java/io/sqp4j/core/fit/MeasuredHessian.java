package io.sqp4j.core.fit;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.LagrangianGradient;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lengths;
import io.sqp4j.core.problem.differences.NoiseEstimate;
import io.sqp4j.core.problem.differences.SymmetricDifferences;
import java.util.Arrays;

/**
 * The Hessian of a likelihood's Lagrangian by differences, with a sample of its error. A log-likelihood brings its own lengths: it
 * changes by about 1 over a standard error, and is nearly quadratic there. The steps are the fraction of those that balances the
 * measured noise against truncation (Gill, Murray, Saunders and Wright, 1983).
 */
final class MeasuredHessian {
    /** The first guess of a standard error, as a fraction of the variable or of 1. */
    private static final double FIRST_GUESS = 1e-2;

    /** Lengths are searched for over this fraction of themselves, where the second difference is far above any bearable noise. */
    private static final double PROBE = 0.3;

    /** A gradient shows the curvature over far less. */
    private static final double GRADIENT_PROBE = 1e-2;

    /** A length is settled once it changes by less than this factor. */
    private static final double SETTLED = 3;

    /** A probe that shows no curvature, or is undefined, changes by this factor. */
    private static final double STRIDE = 100;

    private static final int MOST_ROUNDS = 12;

    /** The step is this multiple of the fourth root of the noise. */
    private static final double STEP_FACTOR = 2;

    final SymmetricMatrix matrix;

    private final Evaluator evaluator;
    private final Point point;
    private final double[] multipliers;
    private final Lengths lengths;
    private final LagrangianGradient gradient;
    private final SymmetricDifferences differences;
    private final double[] rows;

    /** Each variable's standard error if the others were known. */
    private final double[] deviations;

    private final double[] errors;

    /** The error that noise causes in an entry, where each variable's curvature is 1. */
    private double blur;

    MeasuredHessian(Evaluator evaluator, Point point, double[] multipliers) {
        this.evaluator = evaluator;
        this.point = point;
        this.multipliers = multipliers;
        Structure structure = evaluator.structure;
        matrix = new SymmetricMatrix(EntryLayout.ofHessian(structure.problem.hessianPattern(), structure.variableCount)
                .newMatrix());
        lengths = evaluator.bounds.lengths;
        gradient = new LagrangianGradient(evaluator);
        gradient.setWeights(1, multipliers);
        differences = new SymmetricDifferences(matrix.lower, gradient, lengths);
        rows = new double[multipliers.length];
        deviations = new double[point.x.length];
        errors = new double[matrix.lower.values.length];
    }

    /** Fills the matrix, and returns false if the functions are undefined all around. It changes the evaluator's lengths. */
    boolean measure(double declaredNoise) {
        lengths.centreOn(point.x);
        if (evaluator.structure.hasGradient) {
            findDeviationsTogether();
        } else {
            Arrays.setAll(deviations, this::findDeviation);
        }
        Vectors.copy(deviations, lengths.atOrigin);
        NoiseEstimate estimate = new NoiseEstimate(this::lagrangian, 1, lengths);
        estimate.measure(point.x);
        double noise = Math.max(
                Math.max(estimate.deviations[0], declaredNoise), Math.ulp(Math.max(1, Math.abs(point.objective))));
        double step = Math.min(PROBE, STEP_FACTOR * Math.sqrt(Math.sqrt(noise)));
        blur = evaluator.missing == null ? 0 : noise / (step * step);
        double[] values = matrix.lower.values;
        double[] twice = new double[values.length];
        if (!estimate(step, new double[][] {values, twice, errors})) {
            return false;
        }
        // Richardson's extrapolation of forward differences, from the steps h and 2h. That from 2h and 4h has four
        // times its truncation.
        for (int k = 0; k < values.length; k++) {
            values[k] = 2 * values[k] - twice[k];
            errors[k] = (2 * twice[k] - errors[k] - values[k]) / 3;
        }
        return true;
    }

    /** Returns about how far errors can move an eigenvalue, in some units and without the variables that are held. */
    double error(double[] units, boolean[] isHeld) {
        SparseRows lower = matrix.lower;
        double[] squares = new double[units.length];
        for (int i = 0; i < units.length; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int j = lower.column[k];
                double square = isHeld[i] || isHeld[j] ? 0 : Math.pow(errors[k] * units[i] * units[j], 2);
                squares[i] += square;
                squares[j] += i == j ? 0 : square;
            }
        }
        return Math.sqrt(Vectors.maxAbs(squares)) + blur;
    }

    /** Writes differences with a fraction of the deviations for a step, with twice that, and so on. */
    private boolean estimate(double fraction, double[][] targets) {
        // Missing first derivatives take the usual central step, which these lengths make the same.
        Arrays.setAll(lengths.atOrigin, j -> deviations[j] * fraction / Differences.CENTRAL_STEP);
        double[] base = new double[deviations.length];
        boolean isDefined = gradient.evaluate(point.x, base);
        for (int k = 0; isDefined && k < targets.length; k++) {
            isDefined = differences.estimate(point.x, base, Math.scalb(Differences.CENTRAL_STEP, k), targets[k]);
        }
        return isDefined;
    }

    /** With a gradient, a sparse Hessian costs less than a call for each variable. */
    private void findDeviationsTogether() {
        Arrays.setAll(deviations, j -> firstGuess(j) / STRIDE);
        boolean isSettled = false;
        for (int round = 0;
                round < MOST_ROUNDS && !isSettled && estimate(GRADIENT_PROBE, new double[][] {matrix.lower.values});
                round++) {
            isSettled = true;
            for (int j = 0; j < deviations.length; j++) {
                double found = 1 / Math.sqrt(Math.abs(matrix.diagonal(j)));
                if (found > 0 && Double.isFinite(found)) {
                    found = Math.min(found, longestDeviation(j));
                    isSettled &= isNear(found, deviations[j]);
                    deviations[j] = found;
                } else if (SETTLED * deviations[j] < firstGuess(j)) {
                    isSettled = false;
                    deviations[j] *= STRIDE;
                }
            }
        }
    }

    /** Takes second differences towards the further bound. A variable that shows no curvature keeps the first guess. */
    private double findDeviation(int j) {
        double up = lengths.upper[j] - point.x[j];
        double down = point.x[j] - lengths.lower[j];
        double longest = Math.min(Math.max(up, down) / 2, longestDeviation(j));
        double step = Math.min(PROBE * firstGuess(j), longest);
        double tooShort = 0;
        double tooLong = Double.POSITIVE_INFINITY;
        double best = firstGuess(j);
        for (int round = 0; round < MOST_ROUNDS && step > tooShort; round++) {
            double move = up >= down ? step : -step;
            double near = change(j, move);
            double bend = Math.abs(change(j, 2 * move) - 2 * near);
            double found = step / Math.sqrt(bend);
            if (isNear(PROBE * found, step)) {
                return found;
            }
            if (bend < PROBE * PROBE) {
                tooShort = step;
            } else {
                tooLong = step;
                best = Math.max(tooShort, step / STRIDE) / PROBE;
            }
            double next = Vectors.clamp(Double.isNaN(found) ? 0 : PROBE * found, step / STRIDE, step * STRIDE);
            step = Math.min(longest, next > tooShort && next < tooLong ? next : Math.sqrt(tooShort * tooLong));
        }
        return best;
    }

    /** Constraints can hold a variable that has next to no curvature of its own, and long steps would then leave their linear range. */
    private double longestDeviation(int variable) {
        return rows.length == 0 ? Double.POSITIVE_INFINITY : Math.max(1, Math.abs(point.x[variable]));
    }

    private double firstGuess(int variable) {
        return FIRST_GUESS * Math.max(1, Math.abs(point.x[variable]));
    }

    private static boolean isNear(double one, double other) {
        return one < SETTLED * other && other < SETTLED * one;
    }

    /** Returns how a move of one variable changes the Lagrangian, or NaN. */
    private double change(int variable, double move) {
        double[] x = point.x.clone();
        x[variable] = Vectors.clamp(x[variable] + move, lengths.lower[variable], lengths.upper[variable]);
        double[] value = new double[1];
        return lagrangian(x, value) ? value[0] - point.objective : Double.NaN;
    }

    /** Writes the Lagrangian, with the constant that makes it the objective at the point. */
    private boolean lagrangian(double[] x, double[] value) {
        if (!evaluator.callbacks.sampleObjective(x, value)
                || (rows.length > 0 && !evaluator.callbacks.sampleConstraints(x, rows))) {
            return false;
        }
        for (int i = 0; i < rows.length; i++) {
            value[0] -= multipliers[i] * (rows[i] - point.constraints[i]);
        }
        return true;
    }
}
