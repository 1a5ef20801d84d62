package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;

/**
 * The columns of L from one thread's subtrees. Each front keeps one list of rows, pivots first, and its columns packed
 * without their unit diagonal. The solves take four columns at a time, so that they look a row up once for all four.
 */
final class LowerFactor {
    private double[] values;
    private int[] rows;
    private final int[] orders;
    private final int[] pivotCounts;
    private int frontCount;
    /** How many entries the columns have. */
    int valueEnd;

    private int rowEnd;

    LowerFactor(ThreadSubtrees subtrees) {
        values = MemoryBudget.atLeast(new double[0], subtrees.factorEntries);
        rows = MemoryBudget.atLeast(new int[0], subtrees.rowCount);
        orders = new int[subtrees.fronts.length];
        pivotCounts = new int[subtrees.fronts.length];
    }

    void clear() {
        frontCount = 0;
        valueEnd = 0;
        rowEnd = 0;
    }

    long bytes() {
        return (long) Double.BYTES * values.length + (long) Integer.BYTES * rows.length;
    }

    /** Keeps the eliminated columns of a front. */
    void append(Front front) {
        int order = front.order;
        int pivots = front.eliminated;
        if (pivots == 0) {
            return;
        }
        values = MemoryBudget.atLeast(values, valueEnd + AssemblyTree.entriesBelowDiagonal(order, pivots));
        rows = MemoryBudget.atLeast(rows, (long) rowEnd + order);
        System.arraycopy(front.rows, 0, rows, rowEnd, order);
        rowEnd += order;
        for (int column = 0; column < pivots; column++) {
            int length = order - column - 1;
            System.arraycopy(front.entries, column * front.stride + column + 1, values, valueEnd, length);
            valueEnd += length;
        }
        orders[frontCount] = order;
        pivotCounts[frontCount++] = pivots;
    }

    /** Lists the rows that these columns eliminate, from a place in the list on, and returns the end. */
    int listPivots(int[] list, int from) {
        int count = from;
        int row = 0;
        for (int front = 0; front < frontCount; front++) {
            System.arraycopy(rows, row, list, count, pivotCounts[front]);
            count += pivotCounts[front];
            row += orders[front];
        }
        return count;
    }

    /** Applies the inverse of these columns to x. */
    void forward(double[] x) {
        int value = 0;
        int row = 0;
        for (int front = 0; front < frontCount; front++) {
            int end = row + orders[front];
            value = forwardFront(x, value, row, row + pivotCounts[front], end);
            row = end;
        }
    }

    /** Applies the inverse of their transpose to x. */
    void backward(double[] x) {
        int value = valueEnd;
        int end = rowEnd;
        for (int front = frontCount - 1; front >= 0; front--) {
            int row = end - orders[front];
            value = backwardFront(x, value, row, row + pivotCounts[front], end);
            end = row;
        }
    }

    private int forwardFront(double[] x, int firstValue, int firstRow, int pivotEnd, int end) {
        double[] l = values;
        int[] index = rows;
        int value = firstValue;
        int pivot = firstRow;
        for (; pivot + 4 <= pivotEnd; pivot += 4) {
            // The entry of column k in the row listed at i is l[ck + i].
            int c0 = value - pivot - 1;
            int c1 = c0 + end - pivot - 2;
            int c2 = c1 + end - pivot - 3;
            int c3 = c2 + end - pivot - 4;
            double x0 = x[index[pivot]];
            double x1 = x[index[pivot + 1]] - l[c0 + pivot + 1] * x0;
            double x2 = x[index[pivot + 2]] - l[c0 + pivot + 2] * x0 - l[c1 + pivot + 2] * x1;
            double x3 = x[index[pivot + 3]] - l[c0 + pivot + 3] * x0 - l[c1 + pivot + 3] * x1 - l[c2 + pivot + 3] * x2;
            x[index[pivot + 1]] = x1;
            x[index[pivot + 2]] = x2;
            x[index[pivot + 3]] = x3;
            for (int i = pivot + 4; i < end; i++) {
                x[index[i]] -= (l[c0 + i] * x0 + l[c1 + i] * x1) + (l[c2 + i] * x2 + l[c3 + i] * x3);
            }
            value = c3 + end;
        }
        for (; pivot < pivotEnd; pivot++) {
            double known = x[index[pivot]];
            for (int i = pivot + 1; i < end; i++) {
                x[index[i]] -= l[value++] * known;
            }
        }
        return value;
    }

    private int backwardFront(double[] x, int valuesEnd, int firstRow, int pivotEnd, int end) {
        double[] l = values;
        int[] index = rows;
        int value = valuesEnd;
        int next = pivotEnd;
        for (; next - 4 >= firstRow; next -= 4) {
            int pivot = next - 4;
            int c3 = value - end;
            int c2 = c3 - (end - pivot - 4);
            int c1 = c2 - (end - pivot - 3);
            int c0 = c1 - (end - pivot - 2);
            double x0 = x[index[pivot]];
            double x1 = x[index[pivot + 1]];
            double x2 = x[index[pivot + 2]];
            double x3 = x[index[pivot + 3]];
            for (int i = next; i < end; i++) {
                double known = x[index[i]];
                x0 -= l[c0 + i] * known;
                x1 -= l[c1 + i] * known;
                x2 -= l[c2 + i] * known;
                x3 -= l[c3 + i] * known;
            }
            x2 -= l[c2 + pivot + 3] * x3;
            x1 -= l[c1 + pivot + 3] * x3 + l[c1 + pivot + 2] * x2;
            x[index[pivot]] = x0 - l[c0 + pivot + 3] * x3 - l[c0 + pivot + 2] * x2 - l[c0 + pivot + 1] * x1;
            x[index[pivot + 1]] = x1;
            x[index[pivot + 2]] = x2;
            x[index[pivot + 3]] = x3;
            value = c0 + pivot + 1;
        }
        for (; next > firstRow; next--) {
            double unknown = x[index[next - 1]];
            for (int i = end - 1; i >= next; i--) {
                unknown -= l[--value] * x[index[i]];
            }
            x[index[next - 1]] = unknown;
        }
        return value;
    }
}
