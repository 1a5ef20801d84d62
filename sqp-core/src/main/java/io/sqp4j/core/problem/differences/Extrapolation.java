package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * Richardson's extrapolation of second-order differences with steps h and 2h. Their disagreement, plus round-off,
 * estimates the error. Where that is too large it tries shorter steps, for sharply curved functions, then longer ones,
 * for large or noisy values; each entry keeps its best estimate. A step that is longer than the function's features, as one in
 * proportion to a map coordinate is, can agree with its double by chance, but not in its curvature too.
 */
final class Extrapolation {
    private static final double STRIDE = 8;

    /** The range of relative steps: from where x has few digits left to change, to far beyond a trust region. */
    private static final double SHORTEST = 1e-14;

    private static final double LONGEST = 1e3;

    /** A function that has not changed at all is tried again with this step, in case its values are coarsely rounded. */
    private static final double SECOND_LOOK = 3e-3;

    /** An estimate from a longer step may differ from the last by this multiple of the last one's error. */
    private static final double AGREEMENT = 4;

    /** An error that grows by this factor as the step shortens comes from noise. */
    private static final double NOISY_GROWTH = 3;

    /** Two steps resolve a function if their slopes and curvatures agree to this fraction, or within some times the noise. */
    private static final double RESOLVED = 0.02;

    private static final double NOISE_MARGIN = 10;

    /** For each variable, the step that its largest entry has its estimate from. */
    final double[] bestStep;

    private final Coloring coloring;
    private final Stencil stencil;
    private final double[] firstStep;
    private final double[] rowMaxima;
    private final double[] lastError;
    private final double[] columnMaxima;
    private final boolean[] isUnresolved;
    private final double[] steps;
    private double wanted;
    private double measuredStep;

    Extrapolation(Coloring coloring, Stencil stencil) {
        this.coloring = coloring;
        this.stencil = stencil;
        firstStep = new double[coloring.groupCount()];
        rowMaxima = new double[coloring.pattern.rowCount];
        lastError = new double[rowMaxima.length];
        bestStep = new double[coloring.pattern.columnCount];
        columnMaxima = new double[bestStep.length];
        isUnresolved = new boolean[coloring.pattern.column.length];
        steps = new double[isUnresolved.length];
    }

    boolean compute(double wantedError, double[] values, double[] errors) {
        wanted = wantedError;
        Arrays.fill(values, 0);
        Arrays.fill(errors, 0);

        for (int group = 0; group < firstStep.length; group++) {
            if (stencil.select(group) && !begin(group, values, errors)) {
                return false;
            }
        }
        int[] rowStart = coloring.pattern.rowStart;
        for (int i = 0; i < rowMaxima.length; i++) {
            rowMaxima[i] = Vectors.maxAbs(values, rowStart[i], rowStart[i + 1]);
        }
        for (int group = 0; group < firstStep.length; group++) {
            if (stencil.select(group)) {
                tryShorter(firstStep[group], values, errors);
                for (int k = 0; k < stencil.size; k++) {
                    // No step resolves a kink, so the first estimate stands.
                    isUnresolved[stencil.entry[k]] = false;
                }
                tryLonger(firstStep[group], values, errors);
                readColumns(values);
            }
        }
        return true;
    }

    private boolean begin(int group, double[] values, double[] errors) {
        firstStep[group] = Differences.CENTRAL_STEP;
        for (int k = 0; k < stencil.size; k++) {
            // This balances noise against truncation, for a function of ordinary size (Moré and Wild, 2012).
            firstStep[group] = Math.max(firstStep[group], Math.min(SECOND_LOOK, Math.cbrt(stencil.deviation(k))));
        }
        if (!measure(firstStep[group])) {
            return false;
        }
        boolean isFlat = true;
        for (int k = 0; k < stencil.size; k++) {
            adopt(k, error(k), values, errors);
            isUnresolved[stencil.entry[k]] = !resolves(k);
            isFlat &= stencil.changedSamples(k) == 0;
        }
        if (isFlat && measure(SECOND_LOOK)) {
            for (int k = 0; k < stencil.size; k++) {
                // A change on one side only is the edge of a region that really is flat.
                if (stencil.changedSamples(k) == 2) {
                    adopt(k, error(k), values, errors);
                    firstStep[group] = SECOND_LOOK;
                }
            }
        }
        return true;
    }

    private void tryShorter(double from, double[] values, double[] errors) {
        for (int k = 0; k < stencil.size; k++) {
            lastError[k] = errors[stencil.entry[k]];
        }
        boolean promising = true;
        for (double step = from / STRIDE;
                promising && step >= SHORTEST && tries(step, values, errors);
                step /= STRIDE) {
            promising = false;
            for (int k = 0; k < stencil.size; k++) {
                double error = error(k);
                int entry = stencil.entry[k];
                if (isUnresolved[entry] && stencil.changedSamples(k) > 0) {
                    promising = true;
                    if (resolves(k)) {
                        isUnresolved[entry] = false;
                        lastError[k] = error;
                        adopt(k, error, values, errors);
                        continue;
                    }
                }
                if (stencil.changedSamples(k) == 0 || error > NOISY_GROWTH * lastError[k]) {
                    lastError[k] = 0;
                    continue;
                }
                // Truncation cannot fall faster than the step squared, so a better agreement is luck.
                lastError[k] = Math.max(error, lastError[k] / (STRIDE * STRIDE));
                if (lastError[k] < errors[stencil.entry[k]]) {
                    adopt(k, lastError[k], values, errors);
                }
                promising |= isPoor(k, errors);
            }
        }
    }

    private void tryLonger(double from, double[] values, double[] errors) {
        boolean promising = true;
        for (double step = from * STRIDE; promising && step <= LONGEST && tries(step, values, errors); step *= STRIDE) {
            promising = false;
            for (int k = 0; k < stencil.size; k++) {
                int entry = stencil.entry[k];
                // Noise cannot fall faster than the step grows.
                double error = Math.max(error(k), errors[entry] / STRIDE);
                if (error < errors[entry] && Math.abs(value(k) - values[entry]) <= AGREEMENT * errors[entry]) {
                    adopt(k, error, values, errors);
                    promising |= isPoor(k, errors);
                }
            }
        }
    }

    /** Measures with another step if some entry still needs one, and returns whether there is anything new. */
    private boolean tries(double step, double[] values, double[] errors) {
        readColumns(values);
        for (int k = 0; k < stencil.size; k++) {
            if (isPoor(k, errors)) {
                return measure(step);
            }
        }
        return false;
    }

    private boolean isPoor(int k, double[] errors) {
        double slope = stencil.lengths.slope(rowMaxima[stencil.row[k]], columnMaxima[stencil.column[k]]);
        return errors[stencil.entry[k]] > wanted * slope || isUnresolved[stencil.entry[k]];
    }

    private boolean measure(double step) {
        measuredStep = step;
        return stencil.measure(Accuracy.VERIFIED, step);
    }

    private boolean resolves(int k) {
        double disagreement =
                Math.abs(stencil.slope[k] - stencil.coarseSlope[k]) + Math.abs(stencil.bend[k] - stencil.coarseBend[k]);
        return disagreement
                <= RESOLVED * (Math.abs(stencil.slope[k]) + Math.abs(stencil.bend[k]))
                        + NOISE_MARGIN * stencil.noise(k);
    }

    private void adopt(int k, double error, double[] values, double[] errors) {
        values[stencil.entry[k]] = value(k);
        errors[stencil.entry[k]] = error;
        steps[stencil.entry[k]] = measuredStep;
    }

    private void readColumns(double[] values) {
        for (int k = 0; k < stencil.size; k++) {
            columnMaxima[stencil.column[k]] = 0;
        }
        for (int k = 0; k < stencil.size; k++) {
            int j = stencil.column[k];
            if (Math.abs(values[stencil.entry[k]]) >= columnMaxima[j]) {
                columnMaxima[j] = Math.abs(values[stencil.entry[k]]);
                bestStep[j] = steps[stencil.entry[k]];
            }
        }
    }

    private double value(int k) {
        return stencil.slope[k] + (stencil.slope[k] - stencil.coarseSlope[k]) / 3;
    }

    private double error(int k) {
        return Math.abs(stencil.slope[k] - stencil.coarseSlope[k]) / 3 + stencil.noise(k);
    }
}
