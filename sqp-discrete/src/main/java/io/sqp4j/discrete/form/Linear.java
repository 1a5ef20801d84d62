package io.sqp4j.discrete.form;

import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A constant plus Σ values[k] × column indices[k], with ascending indices and no zeros. Nothing changes the arrays. */
public final class Linear {
    /** Collects terms in any order. */
    public static final class Builder {
        private final TreeMap<Integer, Double> terms = new TreeMap<>();
        private double constant;

        public Builder add(double factor, int index) {
            Checkpoint.reach(terms.size());
            Double known = terms.get(index);
            terms.put(index, known == null ? factor : known + factor);
            return this;
        }

        public Builder add(double factor, Linear other) {
            constant += factor * other.constant;
            for (int k = 0; k < other.size(); k++) {
                add(factor * other.values[k], other.indices[k]);
            }
            return this;
        }

        public Builder plus(double number) {
            constant += number;
            return this;
        }

        public Linear build() {
            int[] indices = new int[terms.size()];
            double[] values = new double[terms.size()];
            int count = 0;
            for (Map.Entry<Integer, Double> term : terms.entrySet()) {
                if (term.getValue() != 0) {
                    indices[count] = term.getKey();
                    values[count++] = term.getValue();
                }
            }
            return new Linear(Arrays.copyOf(indices, count), Arrays.copyOf(values, count), constant);
        }
    }

    public final int[] indices;
    public final double[] values;
    public final double constant;

    private Linear(int[] indices, double[] values, double constant) {
        this.indices = indices;
        this.values = values;
        // Adding 0 turns -0 into 0, so that equal forms are equal.
        this.constant = constant + 0.0;
    }

    public static Linear number(double constant) {
        return new Linear(new int[0], new double[0], constant);
    }

    public static Linear column(int index) {
        return new Linear(new int[] {index}, new double[] {1}, 0);
    }

    public int size() {
        return indices.length;
    }

    public Linear times(double factor) {
        if (factor == 0) {
            return number(0);
        }
        double[] scaled = new double[values.length];
        for (int k = 0; k < scaled.length; k++) {
            scaled[k] = factor * values[k];
        }
        return new Linear(indices, scaled, factor * constant);
    }

    /** Divides, so that a coefficient over itself is exactly 1. */
    public Linear dividedBy(double divisor) {
        double[] scaled = new double[values.length];
        for (int k = 0; k < scaled.length; k++) {
            scaled[k] = values[k] / divisor;
        }
        return new Linear(indices, scaled, constant / divisor);
    }

    public Linear plus(double number) {
        return new Linear(indices, values, constant + number);
    }

    public Linear plus(double factor, Linear other) {
        return new Builder().add(1, this).add(factor, other).build();
    }

    public double coefficientOf(int index) {
        int k = Arrays.binarySearch(indices, index);
        return k < 0 ? 0 : values[k];
    }

    public double at(double[] point) {
        double sum = constant;
        for (int k = 0; k < indices.length; k++) {
            sum += values[k] * point[indices[k]];
        }
        return sum;
    }

    /** Returns the least value over a box. */
    public double least(double[] lower, double[] upper) {
        double sum = constant;
        for (int k = 0; k < indices.length; k++) {
            sum += values[k] * (values[k] > 0 ? lower[indices[k]] : upper[indices[k]]);
        }
        return sum;
    }

    public double greatest(double[] lower, double[] upper) {
        return least(/* lower= */ upper, /* upper= */ lower);
    }

    public Interval over(double[] lower, double[] upper) {
        return new Interval(least(lower, upper), greatest(lower, upper));
    }

    public boolean isFinite() {
        double sum = constant;
        for (double value : values) {
            sum += value;
        }
        return Double.isFinite(sum);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Linear that
                && constant == that.constant
                && Arrays.equals(indices, that.indices)
                && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return 31 * (31 * Arrays.hashCode(indices) + Arrays.hashCode(values)) + Double.hashCode(constant);
    }
}
