package io.sqp4j.core.linalg.matrix;

import java.util.Arrays;

/** A matrix in compressed rows, with ascending columns in each row. Matrices of one pattern share its arrays. */
public final class SparseRows {
    public final int rowCount;
    public final int columnCount;
    public final int[] rowStart;
    public final int[] column;
    public final double[] values;

    public SparseRows(int columnCount, int[] rowStart, int[] column) {
        this.rowCount = rowStart.length - 1;
        this.columnCount = columnCount;
        this.rowStart = rowStart;
        this.column = column;
        this.values = new double[column.length];
    }

    /** Returns a square matrix of zeros whose pattern is the diagonal. */
    public static SparseRows diagonal(int order) {
        int[] rowStart = new int[order + 1];
        Arrays.setAll(rowStart, i -> i);
        return new SparseRows(order, rowStart, Arrays.copyOf(rowStart, order));
    }

    /** Returns a matrix of zeros with this pattern. */
    public SparseRows withSamePattern() {
        return new SparseRows(columnCount, rowStart, column);
    }

    /** Returns the product of one row with x. */
    public double rowDot(int row, double[] x) {
        int start = rowStart[row];
        int end = rowStart[row + 1];
        if (hasNoGaps(start, end)) {
            return Vectors.dot(values, start, x, end - start);
        }
        double sum = 0;
        for (int k = start; k < end; k++) {
            sum += values[k] * x[column[k]];
        }
        return sum;
    }

    /** Adds factor × one row to target. */
    public void addRow(int row, double factor, double[] target) {
        int end = rowStart[row + 1];
        for (int k = rowStart[row]; k < end; k++) {
            target[column[k]] += factor * values[k];
        }
    }

    /** Writes A x to target, from {@code offset}. */
    public void multiply(double[] x, double[] target, int offset) {
        for (int row = 0; row < rowCount; row++) {
            target[offset + row] = rowDot(row, x);
        }
    }

    /** Adds factor × Aᵀy to target, where y begins at {@code offset}. */
    public void addTransposed(double factor, double[] y, int offset, double[] target) {
        int row = values.length == (long) rowCount * columnCount ? addFullRows(factor, y, offset, target) : 0;
        for (; row < rowCount; row++) {
            if (y[offset + row] != 0) {
                addRow(row, factor * y[offset + row], target);
            }
        }
    }

    /** Adds rows of a full matrix in pairs, which needs no indices and half the traffic. Returns the first row left. */
    private int addFullRows(double factor, double[] y, int offset, double[] target) {
        int row = 0;
        for (; row + 1 < rowCount && y[offset + row] != 0 && y[offset + row + 1] != 0; row += 2) {
            addTwoRows(rowStart[row], factor * y[offset + row], factor * y[offset + row + 1], target);
        }
        return row;
    }

    private void addTwoRows(int start, double first, double second, double[] target) {
        int next = start + columnCount;
        for (int j = 0; j < columnCount; j++) {
            target[j] = target[j] + first * values[start + j] + second * values[next + j];
        }
    }

    /** Given x and then y in one vector, adds Aᵀy to the first entries of target, and writes A x after them. */
    public void multiplyBothWays(double[] vector, double[] target) {
        if (values.length == (long) rowCount * columnCount) {
            addTransposed(1, vector, columnCount, target);
            multiply(vector, target, columnCount);
            return;
        }
        for (int row = 0; row < rowCount; row++) {
            target[columnCount + row] = addRowAndDot(row, vector[columnCount + row], vector, target);
        }
    }

    private double addRowAndDot(int row, double factor, double[] x, double[] target) {
        double sum = 0;
        for (int k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
            sum += values[k] * x[column[k]];
            target[column[k]] += factor * values[k];
        }
        return sum;
    }

    /** Returns the row of each entry, counted from a first number. */
    public int[] rowsOfEntries(int firstRow) {
        int[] rows = new int[values.length];
        for (int row = 0; row < rowCount; row++) {
            for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
                rows[k] = firstRow + row;
            }
        }
        return rows;
    }

    /** Returns the largest magnitude in a row. */
    public double rowMax(int row) {
        return Vectors.maxAbs(values, rowStart[row], rowStart[row + 1]);
    }

    /** Returns Σⱼ |aᵢⱼ xⱼ|, the size of the terms whose round-off a row's value carries. */
    public double rowMagnitude(int row, double[] x) {
        double sum = 0;
        for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
            sum += Math.abs(values[k] * x[column[k]]);
        }
        return sum;
    }

    /** Returns the index of an entry in {@link #values}, or a negative number if the pattern lacks it. */
    public int find(int row, int wantedColumn) {
        return Arrays.binarySearch(column, rowStart[row], rowStart[row + 1], wantedColumn);
    }

    /** Returns the row that holds an entry. */
    public int rowOf(int entry) {
        int row = 0;
        while (rowStart[row + 1] <= entry) {
            row++;
        }
        return row;
    }

    private boolean hasNoGaps(int start, int end) {
        return end - start > 8 && column[end - 1] == end - start - 1;
    }
}
