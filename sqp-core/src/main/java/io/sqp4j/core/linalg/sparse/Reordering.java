package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Budget;

/**
 * Decides which order to factor in. The pattern alone cannot tell which diagonals will be weak, so once delayed pivots
 * have wasted as much work as an analysis takes, it tries an order made for the values at hand.
 *
 * <p>For that it matches rows whose diagonal is too weak for a pivot with strong neighbours, so that the ordering can keep each
 * pair in one front (Duff and Pralet, 2005). The matching is greedy, strongest entries first; a row that it misses is delayed
 * as before.
 */
final class Reordering {
    /** The time of an analysis for each entry of the matrix, in the flops of a large front. */
    private static final double ANALYSIS_WORK_PER_ENTRY = 5000;
    /** Delays that add less than this part to the work are not worth a new order, which has a few of its own. */
    private static final double LEAST_EXCESS = 0.5;

    /** A diagonal below this is likely to be delayed, or to cause delays by the growth that it brings. */
    private static final double WEAK_DIAGONAL = 1e-3;
    /** Equilibrated entries are at most about 1, and each round halves the size that it accepts. */
    private static final double STRONGEST_ENTRY = 1;
    /** A weaker entry would make a poor 2×2 pivot. */
    private static final double WEAKEST_ENTRY = 0.01;

    /** Each further try waits for some times the waste, so that all tries cost a bounded part of it. */
    private final BackOff tries = new BackOff(1, 4, 1);

    private final SymbolicAnalysis first;

    private SymbolicAnalysis current;
    /** The order to go back to if the current one, which is new, does no better. Otherwise the current one. */
    private SymbolicAnalysis fallback;

    private double lastWork;

    /** In analyses. */
    private double wasted;

    Reordering(SymbolicAnalysis first) {
        this.first = first;
        current = first;
        fallback = first;
    }

    void reset() {
        current = first;
        fallback = first;
        wasted = 0;
        tries.reset();
    }

    /** Records the work of a complete factorisation. That of an abandoned one depends on the timing of threads. */
    void record(double work) {
        if (current != fallback && work > lastWork) {
            current = fallback;
            return;
        }
        fallback = current;
        lastWork = work;
        double excess = work > (1 + LEAST_EXCESS) * current.work() ? work - current.work() : 0;
        wasted += excess / (ANALYSIS_WORK_PER_ENTRY * first.columnStart[first.order]);
    }

    /** Returns the analysis to factor these values with. */
    SymbolicAnalysis analysisFor(double[] values, Budget budget) {
        if (tries.isDue(wasted)) {
            tries.postpone(wasted);
            WorkMeter meter = new WorkMeter(budget);
            SymbolicAnalysis paired = first.withPairs(pairs(values, meter), meter);
            boolean fits = MemoryBudget.canSpare(paired.bytesNeeded());
            if (fits && (1 + LEAST_EXCESS / 2) * paired.work() < lastWork) {
                current = paired;
            }
        }
        return current;
    }

    /** Returns each row's mate, or the row itself if it has none. */
    private int[] pairs(double[] values, WorkMeter meter) {
        int[] mate = Forest.identity(first.order);
        boolean[] isWeak = new boolean[first.order];
        for (int row = 0; row < first.order; row++) {
            isWeak[row] = Math.abs(values[first.columnStart[row]]) < WEAK_DIAGONAL;
        }
        for (double least = STRONGEST_ENTRY; least >= WEAKEST_ENTRY; least /= 2) {
            for (int column = 0; column < first.order; column++) {
                match(column, least, values, isWeak, mate);
                meter.add(first.columnStart[column + 1] - first.columnStart[column]);
            }
        }
        return mate;
    }

    private void match(int column, double least, double[] values, boolean[] isWeak, int[] mate) {
        if (mate[column] != column) {
            return;
        }
        int best = column;
        double strongest = least;
        for (int entry = first.columnStart[column] + 1; entry < first.columnStart[column + 1]; entry++) {
            int row = first.rowIndex[entry];
            double size = Math.abs(values[entry]);
            // A variable that took another variable as its mate could leave a constraint with none.
            boolean isAllowed = row >= first.primalCount || first.primalCount == first.order;
            if (size >= strongest && mate[row] == row && (isWeak[row] || isWeak[column]) && isAllowed) {
                best = row;
                strongest = size;
            }
        }
        mate[column] = best;
        mate[best] = column;
    }
}
