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
     * Analyses the ordered pattern of a KKT matrix, given as its lower triangle by columns: rows ascending, no duplicates and
     * every diagonal entry present. The arrays are kept, and must not change.
     *
     * @param primalCount the rows from this one on are constraint rows
     * @param threads how many threads a later order should have work for
     */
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

    /** Analyses the same pattern again, keeping each row together with its mate. */
    SymbolicAnalysis withPairs(int[] mate, WorkMeter meter) {
        EliminationTree columns = FillReducingOrder.of(columnStart, rowIndex, mate, threads, meter);
        return new SymbolicAnalysis(columns, primalCount, columnStart, rowIndex, mate, threads, meter);
    }

    /** Returns the floating-point operations of one factorisation. */
    public double flops() {
        return serialSchedule.top.flops;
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
