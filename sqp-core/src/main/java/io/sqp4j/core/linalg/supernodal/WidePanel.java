package io.sqp4j.core.linalg.supernodal;

import java.util.Arrays;

/**
 * The arithmetic of a supernode of any width, stored as {@link Elimination} stores a narrow one. It touches an entry elsewhere once
 * for all its columns. Each of those is copied to an array of its own, since the JIT vectorises only loops whose arrays share
 * an index. One thread uses an instance.
 */
final class WidePanel {
    private static final double[] NO_COLUMN = {};

    private final double[] values;
    private final int[] targets;
    private final int[] rows;

    private final double[][] columns = new double[ColumnGroups.WIDEST][];
    private final double[] inverses = new double[ColumnGroups.WIDEST];
    private final double[] weights = new double[ColumnGroups.WIDEST];

    /** One row of the update, and zero between rows. */
    private double[] update = {};

    private int width;
    private int start;
    private int boundaryStart;
    private int boundary;

    WidePanel(FactorLayout layout, double[] values) {
        this.values = values;
        targets = layout.targets;
        rows = layout.rows;
    }

    /** Makes this the supernode of some width whose entries begin at a place. */
    void select(int place, int newWidth, int boundaryRows) {
        start = place;
        width = newWidth;
        boundary = boundaryRows;
        boundaryStart = ownRow(width);
    }

    private int ownRow(int row) {
        return start + row * (row + 1) / 2;
    }

    /**
     * Brings a column up to date, and returns its pivot. Its array lists the boundary and then the supernode's own rows from the last
     * up, so that the rows on and below any diagonal come first. The caller stores the pivot's inverse before the next column.
     */
    double solveColumn(int c) {
        int diagonal = boundary + width - 1 - c;
        if (update.length <= diagonal) {
            update = new double[2 * diagonal];
            Arrays.fill(columns, NO_COLUMN);
        }
        columns[c] = columns[c].length == 0 ? new double[update.length] : columns[c];
        double[] a = values;
        double[] column = columns[c];
        for (int row = 0, at = boundaryStart + c; row < boundary; row++, at += width) {
            column[row] = a[at];
        }
        for (int row = c, at = ownRow(c) + c; row < width; row++, at += row) {
            column[diagonal + c - row] = a[at];
        }
        int own = ownRow(c);
        if (c > 0) {
            inverses[c - 1] = a[own - 1];
        }
        for (int k = 0; k < c; k++) {
            weights[k] = columns[k][diagonal] * inverses[k];
            a[own + k] = weights[k];
        }
        subtractColumns(c, column, diagonal + 1);
        return column[diagonal];
    }

    /** Stores the boundary as L D and subtracts its products from the targets that begin at one. Returns their end. */
    int updateTargets(int target) {
        inverses[width - 1] = values[boundaryStart - 1];
        int next = target;
        for (int row = 0; row < boundary; row++) {
            next = subtractRow(row, next);
        }
        return next;
    }

    private int subtractRow(int row, int target) {
        double[] a = values;
        int at = boundaryRow(row);
        for (int c = 0; c < width; c++) {
            a[at + c] = columns[c][row];
            weights[c] = a[at + c] * inverses[c];
        }
        double[] change = update;
        subtractColumns(width, change, row + 1);
        for (int k = 0; k <= row; k++) {
            a[targets[target + k]] += change[k];
            change[k] = 0;
        }
        return target + row + 1;
    }

    /** Subtracts the first so many columns, each times its weight, from the first entries of a target. */
    private void subtractColumns(int count, double[] target, int length) {
        for (int c = 0; c < count; c += 4) {
            // A column beyond the last is the first again, with no weight.
            double w1 = c + 1 < count ? weights[c + 1] : 0;
            double w2 = c + 2 < count ? weights[c + 2] : 0;
            double w3 = c + 3 < count ? weights[c + 3] : 0;
            if (weights[c] != 0 || w1 != 0 || w2 != 0 || w3 != 0) {
                subtractFour(
                        target,
                        length,
                        columns[c],
                        weights[c],
                        columns[w1 == 0 ? c : c + 1],
                        w1,
                        columns[w2 == 0 ? c : c + 2],
                        w2,
                        columns[w3 == 0 ? c : c + 3],
                        w3);
            }
        }
    }

    private static void subtractFour(
            double[] target,
            int length,
            double[] c0,
            double w0,
            double[] c1,
            double w1,
            double[] c2,
            double w2,
            double[] c3,
            double w3) {
        for (int i = 0; i < length; i++) {
            target[i] -= (w0 * c0[i] + w1 * c1[i]) + (w2 * c2[i] + w3 * c3[i]);
        }
    }

    /** A row beyond the last stands for the last. */
    private int boundaryRow(int row) {
        return boundaryStart + Math.min(row, boundary - 1) * width;
    }

    /** Applies the inverse of its columns of L, given the first of them and where its rows are listed. */
    void forward(double[] x, int column, int firstRow) {
        double[] a = values;
        for (int c = 0, own = start; c < width; c++, own += c) {
            double unknown = x[column + c];
            for (int k = 0; k < c; k++) {
                unknown -= a[own + k] * x[column + k];
            }
            x[column + c] = unknown;
            weights[c] = unknown * a[own + c];
        }
        for (int row = 0; row < boundary; row += 2) {
            int upper = boundaryRow(row);
            int lower = boundaryRow(row + 1);
            double s0 = 0;
            double s1 = 0;
            for (int k = 0; k < width; k++) {
                s0 += a[upper + k] * weights[k];
                s1 += a[lower + k] * weights[k];
            }
            x[rows[firstRow + row]] -= s0;
            if (upper != lower) {
                x[rows[firstRow + row + 1]] -= s1;
            }
        }
    }

    /** Applies the inverse of D Lᵀ for the same columns. */
    void backward(double[] x, int column, int firstRow) {
        double[] a = values;
        for (int row = 0; row < boundary; row += 2) {
            int upper = boundaryRow(row);
            int lower = boundaryRow(row + 1);
            double x0 = x[rows[firstRow + row]];
            double x1 = upper != lower ? x[rows[firstRow + row + 1]] : 0;
            for (int k = 0; k < width; k++) {
                x[column + k] -= a[upper + k] * x0 + a[lower + k] * x1;
            }
        }
        for (int c = 0; c < width; c++) {
            x[column + c] *= a[ownRow(c) + c];
        }
        for (int c = width - 1; c > 0; c--) {
            int own = ownRow(c);
            double known = x[column + c];
            for (int k = 0; k < c; k++) {
                x[column + k] -= a[own + k] * known;
            }
        }
    }
}
