package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.Vectors;

/**
 * Eliminates a panel with Bunch-Kaufman pivoting. The trailing matrix is updated once, at the end, so each column that
 * the search looks at is first brought up to date with the panel's earlier columns.
 *
 * <p>When the matrix is on a device, the search takes a partner that the host already holds if its entry is within a
 * threshold u of the column's largest. That raises the bound on one step's growth by 1/u² at most.
 */
final class PivotedPanel {
    /** Wider panels spend more on bringing columns up to date than their deeper product saves. */
    static final int WIDEST = 64;

    /** Beside a small trailing matrix, which stays in the cache, the balance lies at half of that. */
    private static final int SMALL_TRAILING_ORDER = 1200;

    /** The threshold u. At 1/2, a random column needs a fetch too often. */
    private static final double PARTNER_THRESHOLD = 0.4;

    /** Columns fetched from a device beyond the panel, so that its last steps still have partners to choose from. */
    private static final int SPARE_COLUMNS = 48;

    private final Pivots pivots;
    private final TrailingMatrix trailing;
    private final HostWindow window;
    private final Block matrix;
    private final Block below = new Block();

    /**
     * The panel's columns of L. With an array for each, the JIT compiler turns the loops over them into vector code.
     */
    private final double[][] multipliers = new double[WIDEST][0];

    /** The panel's columns of L D, entry (i, j) at {@code i + j * order}. */
    private double[] w = {};

    private double[] column = {};
    private double[] candidate = {};
    private int order;
    private int from;

    PivotedPanel(Pivots pivots, TrailingMatrix trailing, Block matrix) {
        this.pivots = pivots;
        this.trailing = trailing;
        this.matrix = matrix;
        window = new HostWindow(trailing);
    }

    /** Returns how many columns it eliminated, at least one. */
    int eliminate(int from, int widest, double[] workspace) {
        this.from = from;
        order = matrix.rows;
        w = workspace;
        boolean remote = trailing.isRemote();
        int limit = order - from < SMALL_TRAILING_ORDER && !remote ? WIDEST / 2 : WIDEST;
        int width = Math.min(Math.max(widest, 2), limit);
        int end = Math.min(order, from + width);
        reserve(width);
        window.open(order, from);
        window.extendTo(remote ? Math.min(order, end + SPARE_COLUMNS) : end);
        int k = from;
        // The last column is kept free for the second half of a 2 × 2 pivot.
        while (k < (end == order ? order : end - 1)) {
            k += choosePivot(k) ? eliminatePair(k) : eliminateSingle(k);
        }
        if (k < order) {
            window.closeAndUpdate(k, below.on(w, k, order, order - k, k - from));
        }
        return k - from;
    }

    private void reserve(int width) {
        if (column.length < order) {
            column = new double[order + order / 2];
            candidate = new double[column.length];
        }
        for (int j = 0; j < width; j++) {
            if (multipliers[j].length < order) {
                multipliers[j] = new double[column.length];
            }
        }
    }

    /** Leaves the pivot's first column in {@code column}; for a 2 × 2 pivot, the second is in {@code candidate}. */
    private boolean choosePivot(int k) {
        bringUpToDate(k, k, column);
        if (k == order - 1) {
            return false;
        }
        int row = Pivots.largestAt(column, 0, k + 1, order);
        double diagonal = Math.abs(column[k]);
        double largest = Math.abs(column[row]);
        if (pivots.needsNoSearch(k, diagonal, row, largest)) {
            return false;
        }
        if (!window.holds(row)) {
            row = partnerOnHost(k, row);
            largest = Math.abs(column[row]);
        }
        bringUpToDate(k, row, candidate);
        // Round-off may have made the two copies of their shared entry differ.
        candidate[k] = column[row];
        double otherDiagonal = candidate[row];
        candidate[row] = 0;
        double rowLargest = Math.abs(candidate[Pivots.largestAt(candidate, 0, k, order)]);
        candidate[row] = otherDiagonal;
        if (Pivots.isSafeAfterSearch(diagonal, largest, rowLargest)) {
            return false;
        }
        boolean pair = Math.abs(otherDiagonal) < Pivots.ALPHA * rowLargest;
        exchange(k, pair ? k + 1 : k, row);
        if (!pair) {
            double[] rejected = column;
            column = candidate;
            candidate = rejected;
        }
        return pair;
    }

    /** Returns a partner for column k whose line is on the host, given the best one, whose line is not. */
    private int partnerOnHost(int k, int best) {
        if (trailing.isRemote()) {
            int held = largestAmong(true, column, 0, k + 1);
            if (held >= 0 && Math.abs(column[held]) >= PARTNER_THRESHOLD * Math.abs(column[best])) {
                return held;
            }
        }
        window.want(best);
        if (trailing.isRemote()) {
            wantLikelyPartners(k);
        }
        window.fetchWanted();
        return best;
    }

    /** A column's partner is likely where its largest entry lay before this panel. Each is given a row of its own. */
    private void wantLikelyPartners(int k) {
        for (int j = k + 1; j < window.end(); j++) {
            int row = largestAmong(false, matrix.values, j * order, window.end());
            if (row >= 0) {
                window.want(row);
            }
        }
    }

    /** Returns the row of the largest entry among the lines that the host holds, or does not; -1 if all are zero. */
    private int largestAmong(boolean held, double[] values, int at, int firstRow) {
        int best = -1;
        double largest = 0;
        for (int i = firstRow; i < order; i++) {
            double size = Math.abs(values[at + i]);
            if (size > largest && window.holds(i) == held) {
                largest = size;
                best = i;
            }
        }
        return best;
    }

    /** Sets rows k onwards of {@code result} to those of the given column, as it is after k steps. */
    private void bringUpToDate(int k, int index, double[] result) {
        double[] values = matrix.values;
        for (int j = k; j < index; j++) {
            result[j] = values[index + j * order];
        }
        System.arraycopy(values, index + index * order, result, index, order - index);
        int j = 0;
        for (; j + 4 <= k - from; j += 4) {
            subtractFour(result, k, j, index + j * order);
        }
        for (; j < k - from; j++) {
            subtractOne(result, k, multipliers[j], w[index + j * order]);
        }
    }

    private void subtractFour(double[] result, int k, int j, int at) {
        double[] l0 = multipliers[j];
        double[] l1 = multipliers[j + 1];
        double[] l2 = multipliers[j + 2];
        double[] l3 = multipliers[j + 3];
        double w0 = w[at];
        double w1 = w[at + order];
        double w2 = w[at + 2 * order];
        double w3 = w[at + 3 * order];
        for (int i = k, end = order; i < end; i++) {
            result[i] -= l0[i] * w0 + l1[i] * w1 + (l2[i] * w2 + l3[i] * w3);
        }
    }

    private void subtractOne(double[] result, int k, double[] l, double factor) {
        for (int i = k, end = order; i < end; i++) {
            result[i] -= l[i] * factor;
        }
    }

    private void exchange(int k, int target, int row) {
        if (target == row) {
            return;
        }
        pivots.exchange(target, row);
        SmallLdl.exchange(matrix.values, order, from, order, target, row);
        Vectors.swap(column, target, row);
        Vectors.swap(candidate, target, row);
        for (int j = 0; j < k - from; j++) {
            Vectors.swap(multipliers[j], target, row);
            Vectors.swap(w, target + j * order, row + j * order);
        }
        window.change(row);
    }

    private int eliminateSingle(int k) {
        double inverse = pivots.addSingle(k, column[k]);
        double[] entries = column;
        double[] l = multipliers[k - from];
        double[] mass = pivots.mass;
        for (int i = k + 1, end = order; i < end; i++) {
            double multiplier = entries[i] * inverse;
            l[i] = multiplier;
            mass[i] += Math.abs(multiplier * entries[i]);
        }
        System.arraycopy(entries, k, w, k + (k - from) * order, order - k);
        System.arraycopy(l, k + 1, matrix.values, k + 1 + k * order, order - k - 1);
        return 1;
    }

    private int eliminatePair(int k) {
        int j = k - from;
        pivots.addPair(k, column[k], column[k + 1], candidate[k + 1]);
        System.arraycopy(column, k, w, k + j * order, order - k);
        System.arraycopy(candidate, k, w, k + (j + 1) * order, order - k);
        matrix.values[k + 1 + k * order] = 0;
        pivots.dividePair(k, order, w, j * order, matrix.values, k * order);
        System.arraycopy(matrix.values, k + 2 + k * order, multipliers[j], k + 2, order - k - 2);
        System.arraycopy(matrix.values, k + 2 + (k + 1) * order, multipliers[j + 1], k + 2, order - k - 2);
        return 2;
    }
}
