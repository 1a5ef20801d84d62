package io.sqp4j.discrete.lp;

import java.util.Arrays;

/** A growing list of indices with values. */
final class SparseVector {
    int size;
    int[] indices = new int[4];
    double[] values = new double[4];

    void add(int index, double value) {
        if (size == indices.length) {
            indices = Arrays.copyOf(indices, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        indices[size] = index;
        values[size++] = value;
    }

    /** Adds a multiple of the entries in a range to a dense vector. */
    void addTo(double[] dense, double factor, int from, int to) {
        int[] at = indices;
        double[] of = values;
        for (int k = from; k < to; k++) {
            dense[at[k]] += factor * of[k];
        }
    }

    double dot(double[] dense, int from, int to) {
        int[] at = indices;
        double[] of = values;
        double sum = 0;
        for (int k = from; k < to; k++) {
            sum += of[k] * dense[at[k]];
        }
        return sum;
    }
}
