package io.sqp4j.discrete.tree;

import io.sqp4j.discrete.form.Domain;
import java.util.List;

/** What a unit move of each column, down and up, has cost the bound on average (Bénichou and others, 1971). */
final class Pseudocosts {
    // By column and direction; the last entry is over all of them.
    private final double[] sums;
    private final double[] counts;

    Pseudocosts(int columns) {
        sums = new double[2 * columns + 1];
        counts = new double[sums.length];
    }

    void record(int column, double distance, double gain) {
        if (Double.isFinite(gain) && Math.abs(distance) > 10 * Domain.INTEGRALITY) {
            int entry = 2 * column + (distance > 0 ? 1 : 0);
            double rate = Math.max(0, gain) / Math.abs(distance);
            sums[entry] += rate;
            counts[entry]++;
            sums[sums.length - 1] += rate;
            counts[sums.length - 1]++;
        }
    }

    double estimate(int column, double distance) {
        int own = 2 * column + (distance > 0 ? 1 : 0);
        int entry = counts[own] > 0 ? own : sums.length - 1;
        return Math.abs(distance) * (counts[entry] > 0 ? sums[entry] / counts[entry] : 1);
    }

    double observations(int column) {
        return Math.min(counts[2 * column], counts[2 * column + 1]);
    }

    /** Adds what each of some copies of this has learnt, and makes them copies again. */
    void merge(List<Pseudocosts> copies) {
        for (int k = 0; k < sums.length; k++) {
            double sum = sums[k];
            double count = counts[k];
            for (Pseudocosts copy : copies) {
                sums[k] += copy.sums[k] - sum;
                counts[k] += copy.counts[k] - count;
            }
        }
        for (Pseudocosts copy : copies) {
            copy.copyFrom(this);
        }
    }

    void copyFrom(Pseudocosts other) {
        System.arraycopy(other.sums, 0, sums, 0, sums.length);
        System.arraycopy(other.counts, 0, counts, 0, counts.length);
    }
}
