package io.sqp4j.core.linalg.dense;

import java.util.Arrays;

/** The rows of L below a diagonal block, L = W D⁻¹: first measured, and then stored if they are kept. */
final class Multipliers {
    /** A row of a definite matrix gains at most its own diagonal; the factor leaves room for round-off. */
    private static final double DEFINITE_GAIN = 2;

    /** Measures rows of W, for {@link #stableColumns}. */
    final RowPass measure = this::measureRows;

    /** Stores rows of L. */
    final RowPass store = this::storeRows;

    private final Pivots block;
    private final Block w = new Block();
    private final Block l = new Block();

    /** For each row, the mass that the panel adds, and the sum of its squared multipliers. */
    double[] gain = {};

    double[] squares = {};

    /** Takes D from the pivots of the block. */
    Multipliers(Pivots block) {
        this.block = block;
    }

    /** Turns to a panel's W, and the place for its L. */
    void begin(Block products, Block target) {
        w.on(products);
        l.on(target);
        if (gain.length < w.rows) {
            gain = new double[2 * w.rows];
            squares = new double[gain.length];
        }
    }

    /**
     * Returns how many leading columns are stable. Each row must keep the sum of its squared multipliers within the
     * limit, or else gain no more than a row of a definite matrix could. Row i has the mass {@code mass[below + i]}.
     */
    int stableColumns(double[] mass, int below, double limit) {
        int stable = w.columns;
        for (int i = 0; i < w.rows; i++) {
            if (!(squares[i] <= limit || gain[i] <= DEFINITE_GAIN * mass[below + i])) {
                stable = columnsWithin(limit, i, Math.min(stable, w.columns - 1));
            }
        }
        return block.wholePivotsBefore(stable);
    }

    private int columnsWithin(double limit, int row, int most) {
        double sum = 0;
        for (int j = 0; j < most; j++) {
            double multiplier = w.values[w.index(row, j)] * block.inverse[j];
            if (block.beginsPair(j)) {
                multiplier += w.values[w.index(row, j + 1)] * block.inverseBelow[j];
            } else if (j > 0 && block.beginsPair(j - 1)) {
                multiplier += w.values[w.index(row, j - 1)] * block.inverseBelow[j - 1];
            }
            sum += multiplier * multiplier;
            if (!(sum <= limit)) {
                return j;
            }
        }
        return most;
    }

    void addGain(double[] mass, int below) {
        for (int i = 0; i < w.rows; i++) {
            mass[below + i] += gain[i];
        }
    }

    private void measureRows(int first, int end) {
        Arrays.fill(gain, first, end, 0);
        Arrays.fill(squares, first, end, 0);
        int j = 0;
        while (j < w.columns) {
            if (block.beginsPair(j)) {
                measurePair(j, first, end);
                j += 2;
            } else {
                boolean two = j + 1 < w.columns && !block.beginsPair(j + 1);
                measureSingles(j, two, first, end);
                j += two ? 2 : 1;
            }
        }
    }

    /** Takes two columns at a time if it may, which halves the traffic to the sums. */
    private void measureSingles(int j, boolean two, int first, int end) {
        double[] values = w.values;
        int column = w.index(0, j);
        int next = two ? column + w.stride : column;
        double inverse = Math.abs(block.inverse[j]);
        double nextInverse = two ? Math.abs(block.inverse[j + 1]) : 0;
        for (int i = first; i < end; i++) {
            double u = values[column + i];
            double v = values[next + i];
            double p = u * inverse;
            double q = v * nextInverse;
            gain[i] += p * u + q * v;
            squares[i] += p * p + q * q;
        }
    }

    private void measurePair(int j, int first, int end) {
        double[] values = w.values;
        int column = w.index(0, j);
        int next = column + w.stride;
        double inverse = block.inverse[j];
        double nextInverse = block.inverse[j + 1];
        double coupling = block.inverseBelow[j];
        for (int i = first; i < end; i++) {
            double u = values[column + i];
            double v = values[next + i];
            double p = u * inverse + v * coupling;
            double q = u * coupling + v * nextInverse;
            gain[i] += Pivots.pairMass(p, q, u, v);
            squares[i] += p * p + q * q;
        }
    }

    private void storeRows(int first, int end) {
        for (int j = 0; j < w.columns; j++) {
            if (block.beginsPair(j)) {
                storeCoupled(j, j + 1, block.inverseBelow[j], first, end);
            } else if (j > 0 && block.beginsPair(j - 1)) {
                storeCoupled(j, j - 1, block.inverseBelow[j - 1], first, end);
            } else {
                storeSingle(j, first, end);
            }
        }
    }

    private void storeSingle(int j, int first, int end) {
        double[] source = w.values;
        double[] target = l.values;
        int in = w.index(0, j);
        int out = l.index(0, j);
        double inverse = block.inverse[j];
        for (int i = first; i < end; i++) {
            target[out + i] = source[in + i] * inverse;
        }
    }

    private void storeCoupled(int j, int partner, double coupling, int first, int end) {
        double[] source = w.values;
        double[] target = l.values;
        int in = w.index(0, j);
        int other = w.index(0, partner);
        int out = l.index(0, j);
        double inverse = block.inverse[j];
        for (int i = first; i < end; i++) {
            target[out + i] = source[in + i] * inverse + source[other + i] * coupling;
        }
    }
}
