package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * Richardson's extrapolation of second-order differences with steps h and 2h. Their disagreement, plus round-off,
 * estimates the error. Where that is too large it tries shorter steps, for sharply curved functions, then longer ones,
 * for large or noisy values; each entry keeps its best estimate. A step that is longer than the function's features, as one in
 * proportion to a map coordinate is, can agree with its double by chance, but not in its curvature too.
 *
 * <p>The groups are independent, and take their steps in rounds, so that all samples of a round can be computed at once.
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

    /** Each group's step in the next round, or 0 if it takes no part. */
    private final double[] nextStep;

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
        nextStep = new double[firstStep.length];
        rowMaxima = new double[coloring.pattern.rowCount];
        lastError = new double[coloring.pattern.column.length];
        bestStep = new double[coloring.pattern.columnCount];
        columnMaxima = new double[bestStep.length];
        isUnresolved = new boolean[coloring.pattern.column.length];
        steps = new double[isUnresolved.length];
    }

    boolean compute(double wantedError, double[] values, double[] errors) {
        wanted = wantedError;
        Arrays.fill(values, 0);
        Arrays.fill(errors, 0);

        if (!begin(values, errors)) {
            return false;
        }
        int[] rowStart = coloring.pattern.rowStart;
        for (int i = 0; i < rowMaxima.length; i++) {
            rowMaxima[i] = Vectors.maxAbs(values, rowStart[i], rowStart[i + 1]);
        }
        Vectors.copy(errors, lastError);
        search(1 / STRIDE, values, errors);
        // No step resolves a kink, so the first estimate stands.
        Arrays.fill(isUnresolved, false);
        search(STRIDE, values, errors);
        for (int group = 0; group < firstStep.length; group++) {
            stencil.select(group);
            readColumns(values);
        }
        return true;
    }

    private boolean begin(double[] values, double[] errors) {
        for (int group = 0; group < firstStep.length; group++) {
            stencil.select(group);
            firstStep[group] = Differences.CENTRAL_STEP;
            for (int k = 0; k < stencil.size; k++) {
                // This balances noise against truncation, for a function of ordinary size (Moré and Wild, 2012).
                firstStep[group] = Math.max(firstStep[group], Math.min(SECOND_LOOK, Math.cbrt(stencil.deviation(k))));
            }
        }

        for (int group = 0; group < firstStep.length; group++) {
            boolean isFlat = stencil.select(group, Accuracy.VERIFIED, firstStep);
            if (isFlat && !measure(firstStep[group])) {
                return false;
            }
            for (int k = 0; k < stencil.size; k++) {
                adopt(k, error(k), values, errors);
                isUnresolved[stencil.entry[k]] = !resolves(k);
                isFlat &= stencil.changedSamples(k) == 0;
            }
            nextStep[group] = isFlat ? SECOND_LOOK : 0;
        }

        for (int group = 0; group < firstStep.length; group++) {
            if (stencil.select(group, Accuracy.VERIFIED, nextStep) && measure(SECOND_LOOK)) {
                for (int k = 0; k < stencil.size; k++) {
                    // A change on one side only is the edge of a region that really is flat.
                    if (stencil.changedSamples(k) == 2) {
                        adopt(k, error(k), values, errors);
                        firstStep[group] = SECOND_LOOK;
                    }
                }
            }
        }
        return true;
    }

    /** Changes each group's step by a ratio, for as long as some entry needs another and that promises to help. */
    private void search(double ratio, double[] values, double[] errors) {
        Vectors.copy(firstStep, nextStep);
        while (plansRound(ratio, values, errors)) {
            for (int group = 0; group < nextStep.length; group++) {
                boolean isPromising = stencil.select(group, Accuracy.VERIFIED, nextStep)
                        && measure(nextStep[group])
                        && (ratio < 1 ? takeShorter(values, errors) : takeLonger(values, errors));
                nextStep[group] = isPromising ? nextStep[group] : 0;
            }
        }
    }

    private boolean plansRound(double ratio, double[] values, double[] errors) {
        boolean hasAny = false;
        for (int group = 0; group < nextStep.length; group++) {
            double step = ratio * nextStep[group];
            boolean isNeeded = false;
            if (step >= SHORTEST && step <= LONGEST && stencil.select(group)) {
                readColumns(values);
                for (int k = 0; k < stencil.size && !isNeeded; k++) {
                    isNeeded = isPoor(k, errors);
                }
            }
            nextStep[group] = isNeeded ? step : 0;
            hasAny |= isNeeded;
        }
        return hasAny;
    }

    private boolean takeShorter(double[] values, double[] errors) {
        boolean isPromising = false;
        for (int k = 0; k < stencil.size; k++) {
            double error = error(k);
            int entry = stencil.entry[k];
            if (isUnresolved[entry] && stencil.changedSamples(k) > 0) {
                isPromising = true;
                if (resolves(k)) {
                    isUnresolved[entry] = false;
                    lastError[entry] = error;
                    adopt(k, error, values, errors);
                    continue;
                }
            }
            if (stencil.changedSamples(k) == 0 || error > NOISY_GROWTH * lastError[entry]) {
                lastError[entry] = 0;
                continue;
            }
            // Truncation cannot fall faster than the step squared, so a better agreement is luck.
            lastError[entry] = Math.max(error, lastError[entry] / (STRIDE * STRIDE));
            if (lastError[entry] < errors[entry]) {
                adopt(k, lastError[entry], values, errors);
            }
            isPromising |= isPoor(k, errors);
        }
        return isPromising;
    }

    private boolean takeLonger(double[] values, double[] errors) {
        boolean isPromising = false;
        for (int k = 0; k < stencil.size; k++) {
            int entry = stencil.entry[k];
            // Noise cannot fall faster than the step grows.
            double error = Math.max(error(k), errors[entry] / STRIDE);
            if (error < errors[entry] && Math.abs(value(k) - values[entry]) <= AGREEMENT * errors[entry]) {
                adopt(k, error, values, errors);
                isPromising |= isPoor(k, errors);
            }
        }
        return isPromising;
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
