package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Budget;

/**
 * Decides which order to factor in. The pattern alone cannot tell which diagonals will be weak, so once delayed pivots
 * have wasted as much work as an analysis takes, it tries an order made for the values at hand.
 */
final class Reordering {
    /** The time of an analysis for each entry of the matrix, in the flops of a large front. */
    private static final double ANALYSIS_WORK_PER_ENTRY = 5000;
    /** Delays that add less than this part to the work are not worth a new order, which has a few of its own. */
    private static final double LEAST_EXCESS = 0.5;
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
            SymbolicAnalysis paired = first.pairedFor(values, budget);
            boolean fits = MemoryBudget.canSpare(paired.bytesNeeded());
            if (fits && (1 + LEAST_EXCESS / 2) * paired.work() < lastWork) {
                current = paired;
            }
        }
        return current;
    }
}
