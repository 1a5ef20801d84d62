package io.sqp4j.model.external;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * One number that stands for all values of a function in the search for a step. Each value counts relative to its own scale, so
 * that its noise and curvature show whatever its units. A single value stands for itself.
 */
final class Blend {
    /** Its multiples have no simple ratios, so changes do not cancel in a sum with them as weights. */
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** New weights cost a new search, and within this factor a scale has little effect on the best step. */
    private static final double DRIFT = 100;

    /** 0 for a value that is undefined at the point. */
    final double[] weights;

    Blend(int valueCount) {
        weights = new double[valueCount];
        Arrays.fill(weights, valueCount == 1 ? 1 : 0);
    }

    /** Returns a factor from 1 to 2 that is unlike that of any other index. */
    static double unlike(int index) {
        return 1 + (index + 1) * GOLDEN % 1;
    }

    /**
     * Weighs the values again if their scales have drifted, and returns whether it did. A residual passes through 0, so a scale is
     * at least what some argument's length does to the value.
     */
    boolean follow(double[] values, double[] jacobian, double[] lengths) {
        if (weights.length == 1) {
            return false;
        }
        double[] wanted = new double[weights.length];
        boolean hasDrifted = false;
        for (int i = 0; i < wanted.length; i++) {
            double scale = Math.abs(values[i]);
            for (int j = 0; j < lengths.length; j++) {
                double effect = Math.abs(jacobian[i * lengths.length + j]) * lengths[j];
                scale = Double.isFinite(effect) ? Math.max(scale, effect) : scale;
            }
            wanted[i] = !Double.isFinite(scale) ? 0 : unlike(i) / (scale < Double.MIN_NORMAL ? 1 : scale);
            hasDrifted |= wanted[i] > DRIFT * weights[i] || weights[i] > DRIFT * wanted[i];
        }
        if (hasDrifted) {
            System.arraycopy(wanted, 0, weights, 0, wanted.length);
        }
        return hasDrifted;
    }

    /** Returns the blend near a point. Its size there is the sum of the terms' sizes, which gives it their round-off. */
    ToDoubleFunction<double[]> around(double[] here) {
        if (weights.length == 1) {
            return values -> values[0];
        }
        return values -> {
            double size = 0;
            double change = 0;
            for (int i = 0; i < weights.length; i++) {
                if (weights[i] > 0) {
                    size += weights[i] * Math.abs(here[i]);
                    change += weights[i] * (values[i] - here[i]);
                }
            }
            return size + change;
        };
    }

    /** Returns the blend's noise if each value has a unit of its own. */
    double noiseGain() {
        return Arrays.stream(weights).reduce(0, Math::hypot);
    }
}
