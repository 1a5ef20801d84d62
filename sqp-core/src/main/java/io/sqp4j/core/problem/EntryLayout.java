package io.sqp4j.core.problem;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Maps the values that a problem writes, in its own order and with repeats, onto compressed rows. */
public final class EntryLayout {
    /** A dense entry is held as an index and in about four arrays of values. */
    private static final long BYTES_PER_DENSE_ENTRY = 36;

    private final int columnCount;
    private final int[] rowStart;
    private final int[] column;

    /** Where each of the problem's entries goes; null if they are in place already. */
    private final int @Nullable [] slot;

    private final double[] buffer;

    private EntryLayout(int columnCount, int[] rowStart, int[] column, int @Nullable [] slot) {
        this.columnCount = columnCount;
        this.rowStart = rowStart;
        this.column = column;
        this.slot = slot;
        this.buffer = new double[slot == null ? 0 : slot.length];
    }

    /** Returns the layout of a Jacobian, which is dense if it has no pattern. */
    public static EntryLayout ofJacobian(@Nullable Sparsity pattern, int rows, int columns) {
        if (pattern == null) {
            return dense("Jacobian", rows, columns, false);
        }
        EntryLayout given = asGiven(pattern, rows, columns);
        return given != null ? given : sparse("Jacobian", pattern, rows, columns, false);
    }

    /** Returns the layout of a Hessian's lower triangle, with its whole diagonal. It is dense if it has no pattern. */
    public static EntryLayout ofHessian(@Nullable Sparsity pattern, int order) {
        if (pattern == null) {
            return dense("Hessian", order, order, true);
        }
        EntryLayout given = asGiven(pattern, order, order);
        return given != null && given.rowsEndOnDiagonal() ? given : sparse("Hessian", pattern, order, order, true);
    }

    private boolean rowsEndOnDiagonal() {
        for (int i = 0; i < columnCount; i++) {
            if (rowStart[i] == rowStart[i + 1] || column[rowStart[i + 1] - 1] != i) {
                return false;
            }
        }
        return true;
    }

    /** Returns a matrix of zeros in this layout. */
    public SparseRows newMatrix() {
        return new SparseRows(columnCount, rowStart, column);
    }

    /** Returns the zeroed array for the problem to write; {@link #collect} then brings its values to the matrix. */
    public double[] clearedBuffer(SparseRows matrix) {
        double[] target = slot == null ? matrix.values : buffer;
        Arrays.fill(target, 0);
        return target;
    }

    /** Adds up what the problem has written. */
    public void collect(SparseRows matrix) {
        if (slot != null) {
            Arrays.fill(matrix.values, 0);
            for (int k = 0; k < slot.length; k++) {
                matrix.values[slot[k]] += buffer[k];
            }
        }
    }

    private static EntryLayout dense(String what, int rows, int columns, boolean triangle) {
        long entries = triangle ? rows * (rows + 1L) / 2 : (long) rows * columns;
        if (!MemoryBudget.fitsOneArray(entries) || !MemoryBudget.fits((double) entries * BYTES_PER_DENSE_ENTRY)) {
            throw new InvalidProblemException("a dense " + what + " of " + rows + " by " + columns + " needs about "
                    + (entries >> 20) * BYTES_PER_DENSE_ENTRY + " MB, more than the heap or an array can hold;"
                    + " declare its sparsity pattern");
        }
        int[] rowStart = new int[rows + 1];
        int[] column = new int[(int) entries];
        int[] ascending = new int[rows == 0 ? 0 : columns];
        for (int j = 0; j < ascending.length; j++) {
            ascending[j] = j;
        }
        for (int i = 0; i < rows; i++) {
            Checkpoint.reach(i);
            int length = triangle ? i + 1 : columns;
            System.arraycopy(ascending, 0, column, rowStart[i], length);
            rowStart[i + 1] = rowStart[i] + length;
        }
        return new EntryLayout(columns, rowStart, column, null);
    }

    /** Returns the layout of a pattern whose entries are in range, sorted and distinct, and otherwise null. */
    private static @Nullable EntryLayout asGiven(Sparsity pattern, int rows, int columns) {
        int[] rowStart = new int[rows + 1];
        int[] column = new int[pattern.size()];
        int previousRow = 0;
        for (int k = 0; k < column.length; k++) {
            Checkpoint.reachEntry(k);
            int row = pattern.row(k);
            column[k] = pattern.column(k);
            int leastColumn = k > 0 && row == previousRow ? column[k - 1] + 1 : 0;
            if (row < previousRow || row >= rows || column[k] < leastColumn || column[k] >= columns) {
                return null;
            }
            rowStart[row + 1]++;
            previousRow = row;
        }
        Vectors.accumulate(rowStart);
        return new EntryLayout(columns, rowStart, column, null);
    }

    private static EntryLayout sparse(String what, Sparsity pattern, int rows, int columns, boolean triangle) {
        int given = pattern.size();
        int total = given + (triangle ? rows : 0);
        int[] rowOf = new int[total];
        int[] columnOf = new int[total];
        for (int k = 0; k < total; k++) {
            Checkpoint.reachEntry(k);
            rowOf[k] = k < given ? pattern.row(k) : k - given;
            columnOf[k] = k < given ? pattern.column(k) : k - given;
            if (rowOf[k] < 0 || rowOf[k] >= rows || columnOf[k] < 0 || columnOf[k] >= columns) {
                throw misplaced(
                        what, pattern, k, "outside the " + rows + " by " + columns + " matrix (indices start at 0)");
            }
            if (triangle && columnOf[k] > rowOf[k]) {
                throw misplaced(what, pattern, k, "above the diagonal; give the lower triangle, with row >= column");
            }
        }
        // The sort is stable, and each row's diagonal comes after its other entries, so sorted rows need only one.
        int[] sorted =
                sortedBy(rowOf, rows, isSorted(rowOf, columnOf, given) ? null : sortedBy(columnOf, columns, null));
        int[] rowStart = new int[rows + 1];
        int[] column = new int[total];
        int[] slot = new int[given];
        int distinct = 0;
        int previous = -1;
        for (int place = 0; place < total; place++) {
            Checkpoint.reachEntry(place);
            int k = sorted[place];
            if (previous < 0 || rowOf[k] != rowOf[previous] || columnOf[k] != columnOf[previous]) {
                column[distinct++] = columnOf[k];
                rowStart[rowOf[k] + 1]++;
            }
            if (k < given) {
                slot[k] = distinct - 1;
            }
            previous = k;
        }
        Vectors.accumulate(rowStart);
        boolean inPlace = distinct == given && isIdentity(slot);
        return new EntryLayout(columns, rowStart, Arrays.copyOf(column, distinct), inPlace ? null : slot);
    }

    /** A stable counting sort of the entries, taken in the given order. */
    private static int[] sortedBy(int[] key, int keyCount, int @Nullable [] order) {
        int[] next = new int[keyCount + 1];
        for (int value : key) {
            next[value + 1]++;
        }
        Vectors.accumulate(next);
        int[] sorted = new int[key.length];
        for (int position = 0; position < key.length; position++) {
            Checkpoint.reachEntry(position);
            int entry = order == null ? position : order[position];
            sorted[next[key[entry]]++] = entry;
        }
        return sorted;
    }

    private static boolean isSorted(int[] rowOf, int[] columnOf, int count) {
        for (int k = 1; k < count; k++) {
            if (rowOf[k] < rowOf[k - 1] || (rowOf[k] == rowOf[k - 1] && columnOf[k] < columnOf[k - 1])) {
                return false;
            }
        }
        return true;
    }

    private static boolean isIdentity(int[] slot) {
        for (int k = 0; k < slot.length; k++) {
            if (slot[k] != k) {
                return false;
            }
        }
        return true;
    }

    private static InvalidProblemException misplaced(String what, Sparsity pattern, int entry, String where) {
        return new InvalidProblemException("entry " + entry + " of the " + what + " pattern is (" + pattern.row(entry)
                + ", " + pattern.column(entry) + "), " + where);
    }
}
