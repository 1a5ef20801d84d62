package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Multifrontal LDLᵀ of a sparse symmetric indefinite matrix, with its inertia. Factor, then solve any number of times,
 * and repeat; the caller refines the solutions. One thread at a time uses an instance. The same sequence of calls and thread count
 * give the same bits. The caller also equilibrates the matrix, since the tests of pivots take 1 for the size of a row.
 *
 * <p>Construction and factoring throw {@link SolveAborted} when the budget or the heap runs out. The next factorisation
 * starts afresh.
 */
public final class SparseLdl implements AutoCloseable {
    private static final String STORAGE = "The sparse factorisation";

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

    private enum State {
        NO_FACTORS,
        NOT_FINITE,
        FACTORED
    }

    /** Null only after a change of order has run out of memory. */
    @Nullable
    Factorization factors;

    private final SymbolicAnalysis analysis;
    private final Supplier<FrontUpdater> updaters;
    private final int threads;
    private final Budget budget;

    private State state = State.NO_FACTORS;
    private PivotLevel level = PivotLevel.LOOSE;
    private int negatives;
    private int zeros;

    /** Each further try of a new order waits for some times the waste, so that all tries cost a bounded part of it. */
    private final BackOff reorderings = new BackOff(1, 4, 1);

    private SymbolicAnalysis current;
    /** The order to go back to if the current one, which is new, does no better. Otherwise the current one. */
    private SymbolicAnalysis fallback;

    private double lastWork;

    /** The work that delayed pivots have wasted, in analyses. */
    private double wasted;

    /**
     * Takes the memory for the factors.
     *
     * @param updaters asked one call at a time, perhaps by a worker thread, and only for fronts large enough to pay
     */
    public SparseLdl(SymbolicAnalysis analysis, Supplier<FrontUpdater> updaters, int threads, Budget budget) {
        this.analysis = analysis;
        this.updaters = updaters;
        this.threads = threads;
        this.budget = budget;
        current = analysis;
        fallback = analysis;
        MemoryBudget.require(STORAGE, analysis.bytesNeeded());
        try {
            factors = new Factorization(analysis, updaters, threads, budget);
        } catch (OutOfMemoryError e) {
            throw MemoryBudget.tooLarge(STORAGE, analysis.bytesNeeded());
        }
    }

    /**
     * Factors the matrix, unless it has more than so many negative eigenvalues. That is often certain early on.
     * The values are parallel to the pattern's row indices and are not modified. If one is not finite, every eigenvalue counts
     * as zero and solutions are NaN.
     *
     * @return false if it has more; there are then no factors, and the count of negative eigenvalues is only the lower
     *     bound {@code mostNegative + 1}
     */
    public boolean factor(double[] values, int mostNegative) {
        return factor(values, mostNegative, level, 0);
    }

    /**
     * Does the same with the analysis's diagonals as the pivots, which is two to ten times quicker. Those that are too small are
     * replaced, so factors and inertia are those of a nearby matrix. They serve if refinement converges (Li and Demmel, 1998).
     */
    public boolean factorInOrder(double[] values, double leastPivot, int mostNegative) {
        return factor(values, mostNegative, PivotLevel.STATIC, leastPivot);
    }

    private boolean factor(double[] values, int mostNegative, PivotLevel care, double leastPivot) {
        requireLength("values", values, analysis.columnStart[analysis.order]);
        state = State.NO_FACTORS;
        budget.check();
        if (!isFinite(values)) {
            state = State.NOT_FINITE;
            negatives = 0;
            zeros = analysis.order;
            return true;
        }
        try {
            return factorFinite(values, mostNegative, care, leastPivot);
        } catch (OutOfMemoryError e) {
            // An array was being replaced by a longer one, and both had to fit.
            throw MemoryBudget.tooLarge(
                    STORAGE, Math.max(analysis.bytesNeeded(), factors == null ? 0 : 2 * factors.growableBytes()));
        }
    }

    private boolean isFinite(double[] values) {
        int first = Vectors.firstNonFinite(values);
        return first < 0 || first >= analysis.columnStart[analysis.order];
    }

    private boolean factorFinite(double[] values, int mostNegative, PivotLevel care, double leastPivot) {
        boolean isStatic = care == PivotLevel.STATIC;
        SymbolicAnalysis ordered = isStatic ? analysis : analysisFor(values);
        if (factors == null || factors.analysis != ordered) {
            close();
            // The old factors must be free before the new ones are taken.
            factors = null;
            factors = new Factorization(ordered, updaters, threads, budget);
        }
        if (!factors.run(values, care, leastPivot, mostNegative)) {
            negatives = mostNegative + 1;
            zeros = 0;
            return false;
        }
        if (!isStatic) {
            recordWork(factors.work);
        }
        negatives = factors.negatives;
        zeros = factors.zeros;
        state = State.FACTORED;
        return true;
    }

    public int negativeEigenvalues() {
        return negatives;
    }

    /** Returns the number of pivots that were lost in round-off. */
    public int zeroEigenvalues() {
        return zeros;
    }

    /** Overwrites the right-hand side with the solution. The unknown of a zero pivot is set to zero. */
    public void solve(double[] rightHandSide) {
        requireLength("right-hand side", rightHandSide, analysis.order);
        switch (state) {
            case FACTORED -> Objects.requireNonNull(factors).solve(rightHandSide);
            case NOT_FINITE -> Arrays.fill(rightHandSide, 0, analysis.order, Double.NaN);
            case NO_FACTORS -> throw new IllegalStateException("There is no complete factorisation to solve with.");
        }
    }

    /** Makes later factorisations more careful and perhaps slower. Returns false if they are already at the limit. */
    public boolean tightenPivoting() {
        PivotLevel before = level;
        level = level.tighter();
        return level != before;
    }

    /** Undoes all tightening and reordering, so that factorisations give the bits that a new instance would. */
    public void resetPivoting() {
        level = PivotLevel.LOOSE;
        current = analysis;
        fallback = analysis;
        wasted = 0;
        reorderings.reset();
    }

    /** Closes the front updaters that were taken. */
    @Override
    public void close() {
        if (factors != null) {
            factors.close();
        }
    }

    private static void requireLength(String name, double[] array, int length) {
        if (array.length < length) {
            throw new IllegalArgumentException(
                    "The " + name + " must have " + length + " entries, not " + array.length + ".");
        }
    }

    /** Records the work of a complete factorisation. That of an abandoned one depends on the timing of threads. */
    private void recordWork(double work) {
        if (current != fallback && work > lastWork) {
            current = fallback;
            return;
        }
        fallback = current;
        lastWork = work;
        double excess = work > (1 + LEAST_EXCESS) * current.work() ? work - current.work() : 0;
        wasted += excess / (ANALYSIS_WORK_PER_ENTRY * analysis.columnStart[analysis.order]);
    }

    /**
     * Returns the analysis to factor these values with. The pattern alone cannot tell which diagonals will be weak, so once delayed
     * pivots have wasted as much work as an analysis takes, it tries an order made for the values at hand.
     */
    private SymbolicAnalysis analysisFor(double[] values) {
        if (reorderings.isDue(wasted)) {
            reorderings.postpone(wasted);
            WorkMeter meter = new WorkMeter(budget);
            SymbolicAnalysis paired = analysis.withPairs(pairs(values, meter), meter);
            boolean fits = MemoryBudget.canSpare(paired.bytesNeeded());
            if (fits && (1 + LEAST_EXCESS / 2) * paired.work() < lastWork) {
                current = paired;
            }
        }
        return current;
    }

    /**
     * Returns each row's mate, or the row itself if it has none. Rows whose diagonal is too weak for a pivot are matched with strong
     * neighbours, so that the ordering can keep each pair in one front (Duff and Pralet, 2005). The matching is greedy, strongest
     * entries first; a row that it misses is delayed as before.
     */
    private int[] pairs(double[] values, WorkMeter meter) {
        int[] mate = Forest.identity(analysis.order);
        boolean[] isWeak = new boolean[analysis.order];
        for (int row = 0; row < analysis.order; row++) {
            isWeak[row] = Math.abs(values[analysis.columnStart[row]]) < WEAK_DIAGONAL;
        }
        for (double least = STRONGEST_ENTRY; least >= WEAKEST_ENTRY; least /= 2) {
            for (int column = 0; column < analysis.order; column++) {
                match(column, least, values, isWeak, mate);
                meter.add(analysis.columnStart[column + 1] - analysis.columnStart[column]);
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
        for (int entry = analysis.columnStart[column] + 1; entry < analysis.columnStart[column + 1]; entry++) {
            int row = analysis.rowIndex[entry];
            double size = Math.abs(values[entry]);
            // A variable that took another variable as its mate could leave a constraint with none.
            boolean isAllowed = row >= analysis.primalCount || analysis.primalCount == analysis.order;
            if (size >= strongest && mate[row] == row && (isWeak[row] || isWeak[column]) && isAllowed) {
                best = row;
                strongest = size;
            }
        }
        mate[column] = best;
        mate[best] = column;
    }
}
