package io.sqp4j.discrete.lp;

import java.util.Arrays;

/**
 * The inverse of a simplex basis as a product of elementary matrices: a sparse LU, and then one for each exchange or new row.
 * A basic column's position is the row that it pivots on, so no solve permutes anything, and a slack costs nothing.
 */
final class BasisFactors {
    /** Threshold pivoting: a pivot is at least this share of its column's largest entry. */
    private static final double THRESHOLD = 0.1;

    /** The matrix is scaled, so a smaller pivot means a dependent column, and a smaller entry is round-off. */
    private static final double SINGULAR = 1e-10;

    private static final double NEGLIGIBLE = 1e-14;

    /** Elementary matrices in a row, each the identity but for one column or one row. */
    private static final class Etas {
        final SparseVector entries = new SparseVector();
        int count;
        int[] starts = new int[17];
        int[] pivots = new int[16];

        /** The reciprocal of a column's pivot, or 0 to mark a row. */
        double[] reciprocals = new double[16];

        void close(int pivot, double reciprocal) {
            if (count == pivots.length) {
                pivots = Arrays.copyOf(pivots, 2 * count);
                reciprocals = Arrays.copyOf(reciprocals, 2 * count);
                starts = Arrays.copyOf(starts, 2 * count + 1);
            }
            pivots[count] = pivot;
            reciprocals[count++] = reciprocal;
            starts[count] = entries.size;
        }

        void truncate(int kept) {
            count = kept;
            entries.size = starts[kept];
        }

        void apply(int k, double[] x, boolean isTransposed) {
            int pivot = pivots[k];
            boolean isRow = reciprocals[k] == 0;
            double factor = isRow ? 1 : reciprocals[k];
            if (isRow != isTransposed) {
                x[pivot] = (x[pivot] - entries.dot(x, starts[k], starts[k + 1])) * factor;
            } else if (Math.abs(x[pivot]) > NEGLIGIBLE) {
                x[pivot] *= factor;
                entries.addTo(x, -x[pivot], starts[k], starts[k + 1]);
            }
        }
    }

    private final Etas lower = new Etas();
    private final Etas upper = new Etas();
    private final Etas updates = new Etas();

    /**
     * Factors a basis, and writes the variable at each position. Slacks take the places of dependent columns.
     *
     * @param head on entry the basic variables in any order; the slack of row i is variable {@code columns.length + i}
     */
    void factor(SparseVector[] columns, SparseVector[] rows, int rowCount, int[] head) {
        lower.truncate(0);
        upper.truncate(0);
        updates.truncate(0);
        new Elimination(columns, rows, rowCount, head).run();
    }

    /** Overwrites x with B⁻¹ x. */
    void solve(double[] x) {
        for (int k = 0; k < lower.count; k++) {
            lower.apply(k, x, false);
        }
        for (int k = upper.count - 1; k >= 0; k--) {
            upper.apply(k, x, false);
        }
        for (int k = 0; k < updates.count; k++) {
            updates.apply(k, x, false);
        }
    }

    /** Overwrites y with B⁻ᵀ y. */
    void solveTransposed(double[] y) {
        for (int k = updates.count - 1; k >= 0; k--) {
            updates.apply(k, y, true);
        }
        for (int k = 0; k < upper.count; k++) {
            upper.apply(k, y, true);
        }
        for (int k = lower.count - 1; k >= 0; k--) {
            lower.apply(k, y, true);
        }
    }

    /** Puts a column at a position, given the nonzeros of B⁻¹ times that column. */
    void exchange(int position, double pivot, SparseVector solved) {
        for (int k = 0; k < solved.size; k++) {
            if (solved.indices[k] != position) {
                updates.entries.add(solved.indices[k], solved.values[k]);
            }
        }
        updates.close(position, 1 / pivot);
    }

    /** Adds a last row whose slack is basic. A column that is not basic has a negative position. */
    void append(int row, SparseVector entries, int[] positions) {
        for (int k = 0; k < entries.size; k++) {
            if (positions[entries.indices[k]] >= 0) {
                updates.entries.add(positions[entries.indices[k]], entries.values[k]);
            }
        }
        updates.close(row, 0);
    }

    int updateCount() {
        return updates.count;
    }

    /** Takes back all updates but the first so many. */
    void keepUpdates(int count) {
        updates.truncate(count);
    }

    int factorSize() {
        return lower.entries.size + upper.entries.size + 3 * (lower.count + upper.count);
    }

    int updateSize() {
        return updates.entries.size + 3 * updates.count;
    }

    /** Singletons first, which make no fill, and then the nucleus from the left, sparsest column first. */
    private final class Elimination {
        private final SparseVector[] columns;
        private final SparseVector[] rows;
        private final int rowCount;
        private final int[] head;
        private final int[] structurals;
        private final boolean[] isWaiting;
        private final int[] columnCounts;
        private final int[] rowCounts;

        Elimination(SparseVector[] columns, SparseVector[] rows, int rowCount, int[] head) {
            this.columns = columns;
            this.rows = rows;
            this.rowCount = rowCount;
            this.head = head;
            isWaiting = new boolean[columns.length];
            columnCounts = new int[columns.length];
            rowCounts = new int[rowCount];
            int[] basic = Arrays.copyOf(head, rowCount);
            Arrays.fill(head, -1);
            int count = 0;
            for (int variable : basic) {
                if (variable >= columns.length) {
                    head[variable - columns.length] = variable;
                } else {
                    basic[count++] = variable;
                    isWaiting[variable] = true;
                }
            }
            structurals = Arrays.copyOf(basic, count);
            for (int j : structurals) {
                for (int k = 0; k < columns[j].size; k++) {
                    int i = columns[j].indices[k];
                    columnCounts[j] += head[i] < 0 ? 1 : 0;
                    rowCounts[i]++;
                }
            }
        }

        void run() {
            takeColumnSingletons();
            takeRowSingletons();
            takeNucleus();
            for (int i = 0; i < rowCount; i++) {
                head[i] = head[i] < 0 ? columns.length + i : head[i];
            }
        }

        private void takeColumnSingletons() {
            int[] stack = new int[structurals.length];
            int top = 0;
            for (int j : structurals) {
                if (columnCounts[j] == 1) {
                    stack[top++] = j;
                }
            }
            while (top > 0) {
                int j = stack[--top];
                int entry = 0;
                while (entry < columns[j].size && head[columns[j].indices[entry]] >= 0) {
                    entry++;
                }
                if (entry < columns[j].size && Math.abs(columns[j].values[entry]) > SINGULAR) {
                    SparseVector row = rows[columns[j].indices[entry]];
                    pivot(j, columns[j], entry);
                    for (int k = 0; k < row.size; k++) {
                        if (isWaiting[row.indices[k]] && --columnCounts[row.indices[k]] == 1) {
                            stack[top++] = row.indices[k];
                        }
                    }
                }
            }
        }

        private void takeRowSingletons() {
            int[] stack = new int[rowCount];
            int top = 0;
            for (int i = 0; i < rowCount; i++) {
                if (head[i] < 0 && rowCounts[i] == 1) {
                    stack[top++] = i;
                }
            }
            while (top > 0) {
                int i = stack[--top];
                int at = 0;
                while (at < rows[i].size && !isWaiting[rows[i].indices[at]]) {
                    at++;
                }
                if (at == rows[i].size || Math.abs(rows[i].values[at]) <= SINGULAR) {
                    continue;
                }
                SparseVector column = columns[rows[i].indices[at]];
                int entry = 0;
                for (int k = 0; k < column.size; k++) {
                    int other = column.indices[k];
                    if (other == i) {
                        entry = k;
                    } else if (head[other] < 0 && --rowCounts[other] == 1) {
                        stack[top++] = other;
                    }
                }
                pivot(rows[i].indices[at], column, entry);
            }
        }

        private void takeNucleus() {
            long[] order = new long[structurals.length];
            int count = 0;
            for (int j : structurals) {
                if (isWaiting[j]) {
                    order[count++] = (long) columnCounts[j] << Integer.SIZE | j;
                }
            }
            Arrays.sort(order, 0, count);
            // No column of the nucleus has an entry in the row of a row singleton.
            int first = lower.count;
            double[] dense = new double[rowCount];
            SparseVector reduced = new SparseVector();
            for (int next = 0; next < count; next++) {
                int j = (int) order[next];
                reduce(columns[j], first, dense, reduced);
                int entry = sparsestStableRow(reduced);
                for (int k = 0; k < columns[j].size; k++) {
                    rowCounts[columns[j].indices[k]]--;
                }
                if (entry >= 0) {
                    pivot(j, reduced, entry);
                }
            }
        }

        /** Applies the eliminations so far to a column. The dense vector is zero before and after. */
        private void reduce(SparseVector column, int first, double[] dense, SparseVector reduced) {
            column.addTo(dense, 1, 0, column.size);
            reduced.size = 0;
            for (int k = 0; k < column.size; k++) {
                reduced.add(column.indices[k], 0);
            }
            for (int k = first; k < lower.count; k++) {
                double factor = dense[lower.pivots[k]];
                for (int e = lower.starts[k]; factor != 0 && e < lower.starts[k + 1]; e++) {
                    int i = lower.entries.indices[e];
                    if (dense[i] == 0) {
                        reduced.add(i, 0);
                    }
                    dense[i] -= factor * lower.entries.values[e];
                }
            }
            int touched = reduced.size;
            reduced.size = 0;
            for (int k = 0; k < touched; k++) {
                int i = reduced.indices[k];
                if (Math.abs(dense[i]) > NEGLIGIBLE) {
                    reduced.add(i, dense[i]);
                }
                dense[i] = 0;
            }
        }

        private int sparsestStableRow(SparseVector column) {
            double largest = 0;
            for (int k = 0; k < column.size; k++) {
                largest = head[column.indices[k]] < 0 ? Math.max(largest, Math.abs(column.values[k])) : largest;
            }
            int best = -1;
            for (int k = 0; largest > SINGULAR && k < column.size; k++) {
                int i = column.indices[k];
                if (head[i] < 0
                        && Math.abs(column.values[k]) >= THRESHOLD * largest
                        && (best < 0 || rowCounts[i] < rowCounts[column.indices[best]])) {
                    best = k;
                }
            }
            return best;
        }

        private void pivot(int variable, SparseVector column, int entry) {
            int row = column.indices[entry];
            double reciprocal = 1 / column.values[entry];
            for (int k = 0; k < column.size; k++) {
                if (head[column.indices[k]] >= 0) {
                    upper.entries.add(column.indices[k], column.values[k]);
                } else if (k != entry) {
                    lower.entries.add(column.indices[k], column.values[k] * reciprocal);
                }
            }
            upper.close(row, reciprocal);
            if (lower.entries.size > lower.starts[lower.count]) {
                lower.close(row, 1);
            }
            head[row] = variable;
            isWaiting[variable] = false;
        }
    }
}
