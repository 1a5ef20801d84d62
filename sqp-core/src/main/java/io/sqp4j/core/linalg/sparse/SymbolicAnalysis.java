package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.FillReducingOrder;
import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;

/**
 * All that a sparse LDLᵀ can know from the pattern alone: the order of elimination, the fronts, and the size of the
 * factors before any pivot is delayed. It is immutable, and any number of {@link SparseLdl} may share it.
 */
public final class SymbolicAnalysis {
    /** The scale, the inverse of D with its pairing, and the vector of a solve. */
    private static final int BYTES_PER_ROW = 5 * Double.BYTES + Integer.BYTES;
    /** The schedule, and the records of a front's factor and contribution. */
    private static final int BYTES_PER_FRONT = 10 * Integer.BYTES;
    /** The peak of the analysis itself for each row and entry; named only when it runs out of memory. */
    private static final int ANALYSIS_BYTES_PER_ITEM = 32;

    final int order;
    final int primalCount;
    final int[] columnStart;
    final int[] rowIndex;
    final AssemblyTree tree;
    final Schedule serialSchedule;
    private final int threads;

    private SymbolicAnalysis(
            EliminationTree columns,
            int primalCount,
            int[] columnStart,
            int[] rowIndex,
            int[] mate,
            int threads,
            WorkMeter meter) {
        this.threads = threads;
        order = mate.length;
        this.primalCount = primalCount;
        this.columnStart = columnStart;
        this.rowIndex = rowIndex;
        tree = new AssemblyTree(columns, columnStart, rowIndex, mate, meter);
        serialSchedule = Schedule.serial(tree, order, primalCount);
    }

    /**
     * Analyses the pattern of a KKT matrix, given as its lower triangle by columns: rows ascending, no duplicates and
     * every diagonal entry present. The arrays are kept, and must not change.
     *
     * @param primalCount the rows from this one on are constraint rows
     * @param threads how many threads the order should have work for
     * @throws IllegalArgumentException if the pattern breaks these rules
     */
    public static SymbolicAnalysis of(
            int order, int primalCount, int[] columnStart, int[] rowIndex, int threads, Budget budget) {
        if (primalCount < 0 || primalCount > order || columnStart.length <= order || columnStart[0] != 0) {
            throw new IllegalArgumentException("A matrix of order " + order + " needs one more column start than that,"
                    + " the first being 0, and at most that many primal rows, not " + primalCount + ".");
        }
        budget.check();
        for (int column = 0; column < order; column++) {
            checkColumn(order, column, columnStart[column], columnStart[column + 1], rowIndex);
        }
        return inOrder(
                FillReducingOrder.of(order, columnStart, rowIndex, threads, new WorkMeter(budget)),
                primalCount,
                columnStart,
                rowIndex,
                threads,
                budget);
    }

    /** Does the same for a pattern that is known to be valid, and has been ordered. */
    public static SymbolicAnalysis inOrder(
            EliminationTree columns, int primalCount, int[] columnStart, int[] rowIndex, int threads, Budget budget) {
        int order = columns.size();
        try {
            return new SymbolicAnalysis(
                    columns,
                    primalCount,
                    columnStart,
                    rowIndex,
                    Forest.identity(order),
                    threads,
                    new WorkMeter(budget));
        } catch (OutOfMemoryError e) {
            throw MemoryBudget.tooLarge(
                    "The sparse analysis", ANALYSIS_BYTES_PER_ITEM * ((long) order + columnStart[order]));
        }
    }

    /** Analyses the same pattern again, keeping together the rows that these values would make into 2×2 pivots. */
    SymbolicAnalysis pairedFor(double[] values, Budget budget) {
        var meter = new WorkMeter(budget);
        int[] mate = Pairing.of(this, values, meter);
        EliminationTree columns = FillReducingOrder.of(columnStart, rowIndex, mate, threads, meter);
        return new SymbolicAnalysis(columns, primalCount, columnStart, rowIndex, mate, threads, meter);
    }

    private static void checkColumn(int order, int column, int from, int to, int[] rowIndex) {
        boolean valid = from < to && to <= rowIndex.length && rowIndex[from] == column && rowIndex[to - 1] < order;
        for (int entry = from + 1; valid && entry < to; entry++) {
            valid = rowIndex[entry - 1] < rowIndex[entry];
        }
        if (!valid) {
            throw new IllegalArgumentException(
                    "Column " + column + " must start at its diagonal, with rows ascending and below " + order + ".");
        }
    }

    /** Returns the floating-point operations of one factorisation. */
    public double flops() {
        return serialSchedule.top.flops;
    }

    /** Returns the order of the largest dense front. */
    public int largestFront() {
        return serialSchedule.top.largestFront;
    }

    /** Returns the heap that a {@link SparseLdl} takes on one thread. Delayed pivots add to it. */
    public long bytesNeeded() {
        return bytesNeeded(serialSchedule);
    }

    double work() {
        return serialSchedule.top.work;
    }

    long bytesNeeded(Schedule schedule) {
        return (long) BYTES_PER_ROW * order + (long) BYTES_PER_FRONT * tree.frontCount + schedule.bytes();
    }
}
