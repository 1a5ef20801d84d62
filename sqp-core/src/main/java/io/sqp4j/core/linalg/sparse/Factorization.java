package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.FrontUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The factors of a scaled matrix, and what its subtree factorisations have in common. */
final class Factorization implements AutoCloseable {
    final SymbolicAnalysis analysis;
    final AssemblyTree tree;
    final Schedule schedule;
    final Scaling scaling;
    final BlockDiagonal inverse;
    final ContributionStack.Directory directory;
    /** Set by a subtree factorisation that makes the work of the others pointless. */
    volatile boolean abandoned;

    /** The branches, and last the top. */
    private final SubtreeFactorization[] parts;

    private final Branches branches = new Branches();
    private final double[] scaled;
    private final @Nullable ParallelSolve parallel;

    Factorization(
            SymbolicAnalysis analysis, Scaling scaling, Supplier<FrontUpdater> updaters, int threads, Budget budget) {
        this.analysis = analysis;
        this.scaling = scaling;
        tree = analysis.tree;
        schedule = Schedule.of(analysis, threads);
        inverse = new BlockDiagonal(analysis.order);
        directory = new ContributionStack.Directory(tree.frontCount);
        scaled = new double[analysis.order];
        int branchCount = schedule.branches.size();
        parts = new SubtreeFactorization[branchCount + 1];
        LowerFactor[] columns = new LowerFactor[parts.length];
        for (int index = 0; index <= branchCount; index++) {
            WorkMeter meter = new WorkMeter(budget);
            ThreadSubtrees subtrees = index < branchCount ? schedule.branches.get(index) : schedule.top;
            parts[index] = new SubtreeFactorization(
                    this, subtrees, new TrailingUpdate(updaters, analysis.flops(), meter), meter);
            columns[index] = parts[index].lower;
        }
        parallel = ParallelSolve.pays(schedule, analysis.order)
                ? new ParallelSolve(columns, inverse, scaling.factors)
                : null;
    }

    /** Factors the matrix for which the scaling was last computed. Returns false if it gave up. */
    boolean run(double[] values, PivotLevel level, int mostNegative) {
        abandoned = false;
        for (SubtreeFactorization part : parts) {
            part.clear();
        }
        int branchCount = parts.length - 1;
        if (branchCount > 0) {
            branches.run(values, level, mostNegative);
        }
        parts[branchCount].run(values, level, (long) mostNegative - negatives());
        if (parallel != null && !abandoned) {
            parallel.readPivots();
        }
        return !abandoned;
    }

    ContributionStack stackOf(int front) {
        return parts[schedule.ownerOf[front]].stack;
    }

    int negatives() {
        int count = 0;
        for (SubtreeFactorization part : parts) {
            count += part.pivoting.negatives;
        }
        return count;
    }

    int zeros() {
        int count = 0;
        for (SubtreeFactorization part : parts) {
            count += part.pivoting.zeros;
        }
        return count;
    }

    double work() {
        double work = 0;
        for (SubtreeFactorization part : parts) {
            work += part.work;
        }
        return work;
    }

    long entries() {
        long count = scaled.length;
        for (SubtreeFactorization part : parts) {
            count += part.lower.entries();
        }
        return count;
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
        multiply(x, scaling.factors, scaled);
        for (SubtreeFactorization part : parts) {
            part.lower.forward(scaled);
        }
        inverse.solve(scaled, x);
        for (int index = parts.length - 1; index >= 0; index--) {
            parts[index].lower.backward(x);
        }
        multiply(x, scaling.factors, x);
    }

    private static void multiply(double[] x, double[] factors, double[] product) {
        for (int row = 0; row < factors.length; row++) {
            product[row] = x[row] * factors[row];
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
                parts[index].trailing.close();
            } finally {
                closeFrom(index + 1);
            }
        }
    }

    /** Runs each branch on a thread. */
    private final class Branches implements WorkerPool.Job {
        private double[] values = new double[0];
        private PivotLevel level = PivotLevel.LOOSE;
        private int mostNegative;

        void run(double[] newValues, PivotLevel newLevel, int newMostNegative) {
            values = newValues;
            level = newLevel;
            mostNegative = newMostNegative;
            WorkerPool.forEachPiece(parts.length - 1, parts.length - 1, this);
        }

        @Override
        public void run(int worker, int branch) {
            try {
                parts[branch].run(values, level, mostNegative);
            } catch (RuntimeException | Error e) {
                abandoned = true;
                throw e;
            }
        }
    }
}
