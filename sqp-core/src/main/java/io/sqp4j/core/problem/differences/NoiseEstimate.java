package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Estimates the noise in a function's values from high-order differences along a line, in which the smooth part has died
 * out (Moré and Wild, 2011). The samples leave out the point itself, which may be a kink.
 */
public final class NoiseEstimate {
    /** Two values differ by up to about this many standard deviations of their noise. */
    private static final double MARGIN = 3;

    /** Noise of this many times a value's own rounding is measured again further on, since one jump would look the same. */
    private static final double SUSPECT = 1e3;

    /** Noise below this fraction of its value may be that value's own round-off, in single precision too. */
    private static final double ROUND_OFF = 1e-6;

    private static final int SAMPLES = 10;
    private static final int ORDER = 4;

    /** The variance of a fourth difference of independent noise, over the noise's own: C(8, 4). */
    private static final double AMPLIFICATION = 70;

    /** The relative spacings to try. A function that is rounded coarsely does not change over the shorter ones. */
    private static final double[] SPACINGS = {1e-7, 1e-5, 1e-3, 1e-2};

    /** The standard deviation of each value's noise. */
    public final double[] deviations;

    /** The size of the first value where its noise was measured. */
    private double magnitude;

    private final SampledFunction function;
    private final Lengths lengths;
    private final double[] shifted;
    private final double[][] table;
    private final boolean[] isSettled;

    public NoiseEstimate(SampledFunction function, int rows, Lengths lengths) {
        this.function = function;
        this.lengths = lengths;
        shifted = new double[lengths.lower.length];
        table = new double[SAMPLES][rows];
        deviations = new double[rows];
        isSettled = new boolean[rows];
    }

    public void measure(double[] x) {
        Arrays.fill(deviations, 0);
        magnitude = 0;
        Arrays.fill(isSettled, false);
        boolean hasAll = deviations.length == 0;
        for (int k = 0; k < SPACINGS.length && !hasAll && sample(x, SPACINGS[k]); k++) {
            hasAll = true;
            BitSet suspects = new BitSet();
            for (int i = 0; i < deviations.length; i++) {
                if (!isSettled[i] && changesOften(i)) {
                    double rounding = Math.ulp(table[0][i]);
                    magnitude = i == 0 ? Math.abs(table[0][0]) : magnitude;
                    deviations[i] = deviation(i);
                    isSettled[i] = true;
                    suspects.set(i, deviations[i] > SUSPECT * rounding);
                }
                hasAll &= isSettled[i];
            }
            if (!suspects.isEmpty() && sample(x, 2 * SPACINGS[k])) {
                suspects.stream().forEach(i -> deviations[i] = Math.min(deviations[i], 2 * deviation(i)));
            }
        }
    }

    /**
     * Returns how much noise can change the first value where that has some size. The samples may lie where it is far larger, and
     * round-off grows at least as that of a sum of squares does.
     */
    public double changeAt(double value) {
        boolean isRoundOff = deviations[0] < ROUND_OFF * magnitude;
        return MARGIN
                * deviations[0]
                * (isRoundOff && magnitude > Math.abs(value) ? Math.sqrt(Math.abs(value) / magnitude) : 1);
    }

    private boolean sample(double[] x, double spacing) {
        Consumer<List<double[]>> lookahead = function.lookahead();
        try {
            if (lookahead != null) {
                lookahead.accept(IntStream.range(0, SAMPLES)
                        .mapToObj(k -> place(x, spacing, k).clone())
                        .toList());
            }
            for (int k = 0; k < SAMPLES; k++) {
                if (!function.evaluate(place(x, spacing, k), table[k])) {
                    return false;
                }
            }
            return true;
        } finally {
            if (lookahead != null) {
                lookahead.accept(List.of());
            }
        }
    }

    private double[] place(double[] x, double spacing, int sample) {
        for (int j = 0; j < x.length; j++) {
            double up = lengths.upper[j] - x[j];
            double down = x[j] - lengths.lower[j];
            double wanted = spacing * (1 + Vectors.scattered(j)) * lengths.of(j, x[j]);
            double step = Math.min(wanted, Math.max(up, down) / (2 * SAMPLES));
            // Starting well away from x also keeps clear of a singularity on a bound.
            shifted[j] = x[j] + (SAMPLES + sample) * (up >= down ? step : -step);
        }
        return shifted;
    }

    private boolean changesOften(int row) {
        int changes = 0;
        for (int k = 1; k < SAMPLES; k++) {
            changes += table[k][row] == table[k - 1][row] ? 0 : 1;
        }
        return 2 * changes > SAMPLES;
    }

    /** Returns zero unless the differences change sign, as those of noise do and those of a sharp bend do not. */
    private double deviation(int row) {
        for (int order = 1; order <= ORDER; order++) {
            for (int k = 0; k < SAMPLES - order; k++) {
                table[k][row] = table[k + 1][row] - table[k][row];
            }
        }
        double squares = 0;
        double sum = 0;
        double magnitudes = 0;
        for (int k = 0; k < SAMPLES - ORDER; k++) {
            squares += table[k][row] * table[k][row];
            sum += table[k][row];
            magnitudes += Math.abs(table[k][row]);
        }
        return Math.abs(sum) < magnitudes ? Math.sqrt(squares / (AMPLIFICATION * (SAMPLES - ORDER))) : 0;
    }
}
