package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.FrontUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The factors of a matrix, and what its subtree factorisations have in common. */
final class Factorization implements AutoCloseable, WorkerPool.Job {
    final SymbolicAnalysis analysis;
    final AssemblyTree tree;
    final Schedule schedule;
    final BlockDiagonal inverse;

    /** For each front, how many rows it delayed, and where they and its block lie in the stack of its thread. */
    final int[] delayedCount;

    final int[] delayedStart;
    final int[] valueStart;
    /** Set by a subtree factorisation that makes the work of the others pointless. */
    volatile boolean abandoned;

    /** What is being factored, with what care, and what a smaller pivot is raised to if they are taken in order. */
    double[] values = {};

    PivotLevel level = PivotLevel.LOOSE;
    double leastPivot;

    /** How many constraint rows must be left out for the rest to form a negative diagonal matrix. */
    int doubtfulConstraints;

    /** The sums over the parts, after a complete run. */
    int negatives;

    int zeros;
    double work;

    /** The branches, and last the top. */
    final SubtreeFactorization[] parts;

    private final double[] forward;
    private final @Nullable ParallelSolve parallel;
    private int mostNegative;

    Factorization(SymbolicAnalysis analysis, Supplier<FrontUpdater> updaters, int threads, Budget budget) {
        this.analysis = analysis;
        tree = analysis.tree;
        schedule = Schedule.of(analysis, threads);
        inverse = new BlockDiagonal(analysis.order);
        delayedCount = new int[tree.frontCount];
        delayedStart = new int[tree.frontCount];
        valueStart = new int[tree.frontCount];
        forward = new double[analysis.order];
        int branchCount = schedule.branches.size();
        parts = new SubtreeFactorization[branchCount + 1];
        LowerFactor[] columns = new LowerFactor[parts.length];
        for (int index = 0; index <= branchCount; index++) {
            ThreadSubtrees subtrees = index < branchCount ? schedule.branches.get(index) : schedule.top;
            parts[index] = new SubtreeFactorization(this, subtrees, updaters, budget);
            columns[index] = parts[index].lower;
        }
        parallel = ParallelSolve.pays(schedule, analysis.order)
                ? new ParallelSolve(columns, inverse, analysis.order)
                : null;
    }

    /** Factors the matrix, and returns false if it gave up. */
    boolean run(double[] values, PivotLevel level, double leastPivot, int mostNegative) {
        this.values = values;
        this.level = level;
        this.leastPivot = leastPivot;
        this.mostNegative = mostNegative;
        abandoned = false;
        doubtfulConstraints = 0;
        for (int row = analysis.primalCount; row < analysis.order; row++) {
            boolean isCoupled = analysis.columnStart[row + 1] - analysis.columnStart[row] > 1;
            doubtfulConstraints += diagonal(row) < 0 && !isCoupled ? 0 : 1;
        }
        for (SubtreeFactorization part : parts) {
            part.clear();
        }
        int branchCount = parts.length - 1;
        WorkerPool.forEachPiece(branchCount, branchCount, this);
        addUp();
        parts[branchCount].run((long) mostNegative - negatives);
        addUp();
        if (parallel != null && !abandoned) {
            parallel.readPivots();
        }
        return !abandoned;
    }

    @Override
    public void run(int worker, int branch) {
        try {
            parts[branch].run(mostNegative);
        } catch (RuntimeException | Error e) {
            abandoned = true;
            throw e;
        }
    }

    double diagonal(int row) {
        return values[analysis.columnStart[row]];
    }

    ContributionStack stackOf(int front) {
        return parts[schedule.ownerOf[front]].stack;
    }

    private void addUp() {
        negatives = 0;
        zeros = 0;
        work = 0;
        for (SubtreeFactorization part : parts) {
            negatives += part.negatives;
            zeros += part.zeros;
            work += part.work;
        }
    }

    /** Returns the size of the arrays that delayed pivots can enlarge. */
    long growableBytes() {
        long bytes = 0;
        for (SubtreeFactorization part : parts) {
            bytes += part.bytes();
        }
        return bytes;
    }

    void solve(double[] x) {
        if (parallel != null) {
            parallel.solve(x);
            return;
        }
        System.arraycopy(x, 0, forward, 0, forward.length);
        for (SubtreeFactorization part : parts) {
            part.lower.forward(forward);
        }
        inverse.solve(forward, x);
        for (int index = parts.length - 1; index >= 0; index--) {
            parts[index].lower.backward(x);
        }
    }

    @Override
    public void close() {
        closeFrom(0);
    }

    /** Closes every part even if one fails to, or it would keep an updater of a back end that has been given up. */
    private void closeFrom(int index) {
        if (index < parts.length) {
            try {
                parts[index].front.close();
            } finally {
                closeFrom(index + 1);
            }
        }
    }
}
