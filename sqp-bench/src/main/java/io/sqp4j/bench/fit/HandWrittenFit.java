package io.sqp4j.bench.fit;

import static io.sqp4j.bench.fit.Spectrum.VARIABLES;

/**
 * Levenberg-Marquardt as an expert would write it for one curve. A single pass over the data gives the sum of squares and
 * the normal equations from analytic derivatives, and stores nothing. It stops as soon as a step is negligible, without
 * trying it.
 */
final class HandWrittenFit {
    /** So little damping that a refit takes Gauss-Newton steps from the first. */
    private static final double FIRST_DAMPING = 1e-6;

    private static final double DAMPING_FACTOR = 10;

    /** The relative step at which SQP4J's own steps end by default. */
    private static final double TOLERANCE = 1e-7;

    /** The sum's round-off must not reject a last step. */
    private static final double ROUND_OFF = 1e-13;

    private static final int MOST_ITERATIONS = 200;

    private final double[] times;

    /** The sum of squares, Jᵀr and the lower triangle of JᵀJ at a point. */
    private static final class Sums {
        final double[] gradient = new double[VARIABLES];
        final double[] normal = new double[VARIABLES * VARIABLES];
        double squares;
    }

    HandWrittenFit(double[] times) {
        this.times = times;
    }

    double[] fit(double[] samples, double[] start) {
        double[] b = start;
        Sums current = sums(samples, b);
        double damping = FIRST_DAMPING;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] trial = step(current, damping);
            double size = 0;
            for (int j = 0; j < VARIABLES; j++) {
                size = Math.max(size, Math.abs(trial[j] / b[j]));
                trial[j] += b[j];
            }
            if (size <= TOLERANCE) {
                return trial;
            }
            Sums next = sums(samples, trial);
            if (next.squares <= (1 + ROUND_OFF) * current.squares) {
                b = trial;
                current = next;
                damping /= DAMPING_FACTOR;
            } else {
                damping *= DAMPING_FACTOR;
            }
        }
        throw new IllegalStateException("the hand-written fit did not converge");
    }

    private Sums sums(double[] samples, double[] b) {
        Sums sums = new Sums();
        double[] gradient = sums.gradient;
        double[] normal = sums.normal;
        double[] slopes = new double[VARIABLES];
        double squares = 0;
        for (int i = 0; i < times.length; i++) {
            double residual = Spectrum.valueAndSlopes(b, times[i], slopes) - samples[i];
            squares += residual * residual;
            for (int j = 0; j < VARIABLES; j++) {
                double slope = slopes[j];
                gradient[j] += slope * residual;
                for (int k = 0; k <= j; k++) {
                    normal[j * VARIABLES + k] += slope * slopes[k];
                }
            }
        }
        sums.squares = squares;
        return sums;
    }

    /** Solves the damped normal equations by Cholesky's method. */
    private static double[] step(Sums sums, double damping) {
        double[][] factor = new double[VARIABLES][VARIABLES];
        double[] step = new double[VARIABLES];
        for (int j = 0; j < VARIABLES; j++) {
            step[j] = -sums.gradient[j];
            for (int k = 0; k <= j; k++) {
                double entry = sums.normal[j * VARIABLES + k] * (k == j ? 1 + damping : 1);
                for (int p = 0; p < k; p++) {
                    entry -= factor[j][p] * factor[k][p];
                }
                factor[j][k] = k == j ? Math.sqrt(entry) : entry / factor[k][k];
                step[j] = k == j ? step[j] / factor[j][j] : step[j] - factor[j][k] * step[k];
            }
        }
        for (int j = VARIABLES - 1; j >= 0; j--) {
            step[j] /= factor[j][j];
            for (int k = 0; k < j; k++) {
                step[k] -= factor[j][k] * step[j];
            }
        }
        return step;
    }
}
