package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.Vectors;

/**
 * The block diagonal D and the interchanges P of P A Pᵀ = L D Lᵀ, with the inertia that they show.
 *
 * <p>A pivot counts as zero when round-off could have given it either sign. Each row has a mass, its diagonal entry of
 * |A| + |L||D||Lᵀ|, which bounds the terms that were summed into it. Judging a pivot by its
 * own row's mass finds dependent rows, and yet keeps the tiny but exact pivots of an interior method.
 */
public final class Pivots {
    /** Bunch and Kaufman's (1 + √17) / 8, which minimises the bound on growth. */
    static final double ALPHA = 0.6403882032022076;

    /** Round-off in a sum grows like the root of its length; the factor covers what earlier pivots pass on. */
    private static final double NOISE_PER_ROOT_ORDER = 16 * Math.ulp(1.0);

    /** Step k exchanged rows k and {@code exchanged[k]}. */
    int[] exchanged = {};

    /** The end of each panel, stored at its first column, and its start, stored at its last. */
    int[] panelEnd = {};

    int[] panelStart = {};
    public double[] mass = {};
    int negative;
    public int zero;

    /** The first step whose pivot counted as zero, or the order. */
    int firstZero;

    /** D⁻¹ is tridiagonal: its diagonal, and the entries (k + 1, k), which are zero outside 2 × 2 blocks. */
    double[] inverse = {};

    double[] inverseBelow = {};
    private double noise;

    /** Begins a factorisation of the given matrix. */
    void start(double[] matrix, int order) {
        clear(order);
        for (int k = 0; k < order; k++) {
            mass[k] = Math.abs(matrix[k + k * order]);
        }
        noise = NOISE_PER_ROOT_ORDER * Math.sqrt(order);
    }

    /** Begins a trial on a diagonal block of another factorisation, which can then {@link #adopt} its pivots. */
    void startWithin(Pivots whole, int from, int size) {
        clear(size);
        System.arraycopy(whole.mass, from, mass, 0, size);
        noise = whole.noise;
    }

    private void clear(int order) {
        if (mass.length < order) {
            int capacity = Math.max(order, 2 * mass.length);
            exchanged = new int[capacity];
            panelEnd = new int[capacity];
            panelStart = new int[capacity];
            mass = new double[capacity];
            inverse = new double[capacity];
            inverseBelow = new double[capacity];
        }
        for (int k = 0; k < order; k++) {
            exchanged[k] = k;
        }
        negative = 0;
        zero = 0;
        firstZero = order;
    }

    /** Takes the leading pivots of a diagonal block, of which none is zero, as the steps from {@code from} on. */
    void adopt(Pivots block, int from, int count) {
        System.arraycopy(block.inverse, 0, inverse, from, count);
        System.arraycopy(block.inverseBelow, 0, inverseBelow, from, count);
        for (int k = 0; k < count; k++) {
            exchanged[from + k] = from + block.exchanged[k];
            boolean endsPair = k > 0 && block.beginsPair(k - 1);
            negative += block.beginsPair(k) || (!endsPair && block.inverse[k] < 0) ? 1 : 0;
        }
    }

    boolean beginsPair(int k) {
        return inverseBelow[k] != 0;
    }

    /** Returns so many steps, or one fewer if that would split a 2 × 2 pivot. */
    int wholePivotsBefore(int steps) {
        return steps > 0 && beginsPair(steps - 1) ? steps - 1 : steps;
    }

    public void exchange(int row, int other) {
        exchanged[row] = other;
        Vectors.swap(mass, row, other);
    }

    /** Tells whether a value is too small to trust, or is not finite, in a row of the given mass. */
    boolean isNoise(double value, double rowMass) {
        double size = Math.abs(value);
        return !(size > noise * rowMass && size >= Double.MIN_NORMAL && size <= Double.MAX_VALUE);
    }

    /**
     * Tells whether the diagonal serves as pivot k, given the largest entry below it and that entry's row. A column that
     * holds only round-off needs no search either: it is a zero pivot.
     */
    boolean needsNoSearch(int k, double diagonal, int row, double largest) {
        return !(diagonal < ALPHA * largest) || (isNoise(diagonal, mass[k]) && isNoise(largest, sharedMass(k, row)));
    }

    /** Tells whether the diagonal still serves, given also the largest off-diagonal entry in that row. */
    static boolean isSafeAfterSearch(double diagonal, double largest, double rowLargest) {
        return diagonal > 0 && diagonal >= ALPHA * largest * (largest / rowLargest);
    }

    private double sharedMass(int row, int column) {
        return Math.sqrt(mass[row]) * Math.sqrt(mass[column]);
    }

    /** Returns what a 2 × 2 pivot adds to the mass of a row that has (p, q) in L and (u, v) in L D. */
    public static double pairMass(double p, double q, double u, double v) {
        return (Math.abs(p) + Math.abs(q)) * (Math.abs(u) + Math.abs(v));
    }

    void endPanel(int from, int end) {
        panelEnd[from] = end;
        panelStart[end - 1] = from;
    }

    /** Records a 1 × 1 pivot and returns its inverse. A zero pivot returns 0, which drops its column. */
    public double addSingle(int k, double pivot) {
        inverseBelow[k] = 0;
        if (isNoise(pivot, mass[k])) {
            zero++;
            firstZero = Math.min(firstZero, k);
            inverse[k] = 0;
        } else {
            negative += pivot < 0 ? 1 : 0;
            inverse[k] = 1 / pivot;
        }
        return inverse[k];
    }

    /** Records the pivot [a b; b c] in rows k and k + 1. As b² exceeds |ac|, it has one eigenvalue of each sign. */
    public void addPair(int k, double a, double b, double c) {
        double scaledA = a / b;
        double scaledC = c / b;
        double scale = 1 / (b * (scaledA * scaledC - 1));
        inverse[k] = scaledC * scale;
        inverse[k + 1] = scaledA * scale;
        inverseBelow[k] = -scale;
        inverseBelow[k + 1] = 0;
        if (Double.isFinite(scale) && scale != 0 && !isNoise(b, sharedMass(k, k + 1))) {
            negative++;
        } else {
            zero += 2;
            firstZero = Math.min(firstZero, k);
        }
    }

    /**
     * Turns the two columns of the pair at k into columns of L, in rows {@code k + 2} to {@code order - 1}. Row i of
     * the first column is at {@code sourceAt + i} and {@code targetAt + i}, and the second follows {@code order} later.
     */
    void dividePair(int k, int order, double[] source, int sourceAt, double[] target, int targetAt) {
        double first = inverse[k];
        double second = inverse[k + 1];
        double coupling = inverseBelow[k];
        for (int i = k + 2; i < order; i++) {
            double u = source[sourceAt + i];
            double v = source[sourceAt + order + i];
            double p = u * first + v * coupling;
            double q = u * coupling + v * second;
            target[targetAt + i] = p;
            target[targetAt + order + i] = q;
            mass[i] += pairMass(p, q, u, v);
        }
    }

    /** Overwrites x with D⁻¹x. */
    void divide(double[] x, int order) {
        int k = 0;
        while (k < order) {
            double coupling = inverseBelow[k];
            double first = x[k];
            if (coupling == 0) {
                x[k] = first * inverse[k];
                k++;
            } else {
                x[k] = first * inverse[k] + x[k + 1] * coupling;
                x[k + 1] = first * coupling + x[k + 1] * inverse[k + 1];
                k += 2;
            }
        }
    }

    /** Applies the interchanges of steps {@code from} to {@code end - 1} to x. */
    void permute(double[] x, int from, int end) {
        for (int k = from; k < end; k++) {
            Vectors.swap(x, k, exchanged[k]);
        }
    }

    /** Undoes {@link #permute}. */
    void unpermute(double[] x, int from, int end) {
        for (int k = end - 1; k >= from; k--) {
            Vectors.swap(x, k, exchanged[k]);
        }
    }

    /** Returns the i in {@code [from, to)} with the largest {@code |values[at + i]|}, or {@code from} if none. */
    static int largestAt(double[] values, int at, int from, int to) {
        int best = from;
        double largest = 0;
        for (int i = from; i < to; i++) {
            double size = Math.abs(values[at + i]);
            if (size > largest) {
                largest = size;
                best = i;
            }
        }
        return best;
    }
}
