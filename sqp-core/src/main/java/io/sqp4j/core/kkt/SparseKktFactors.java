package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.Result.Phase;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.linalg.sparse.SparseLdl;
import io.sqp4j.core.linalg.sparse.SymbolicAnalysis;
import io.sqp4j.core.linalg.supernodal.SupernodalLdl;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.FrontUpdater;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one sparse pattern for every working set: an unknown that is left out becomes a lone ±1 on the diagonal. Two
 * factorisations share its order. Many solves need only one, so each is made when it is first used.
 */
final class SparseKktFactors implements KktFactors {
    private final int[] order;

    private final boolean suitsSupernodal;
    private final BackendChoice choice;
    private final Options options;
    private final Statistics statistics;
    private final Budget budget;
    /** These two are kept only until the first factorisation. */
    private @Nullable KktPattern pattern;

    private @Nullable EliminationTree tree;
    private @Nullable Supernodal supernodal;
    private @Nullable Frontal frontal;
    private double leastPivot;

    /** Factors that take their matrix in the storage of the factor itself, and never have a zero pivot. */
    private record Supernodal(SupernodalLdl ldl, KktPattern.Slots slots) {}

    /** The multifrontal factors, which take their matrix in an array that is parallel to the pattern. */
    @SuppressWarnings("ArrayRecordComponent") // A workspace, which is never compared.
    private record Frontal(SparseLdl ldl, KktPattern.Slots slots, double[] values) {}

    SparseKktFactors(
            KktPattern pattern,
            EliminationTree tree,
            BackendChoice choice,
            Options options,
            Statistics statistics,
            Budget budget) {
        this.pattern = pattern;
        this.tree = tree;
        order = tree.order();

        this.choice = choice;
        this.options = options;
        this.statistics = statistics;
        this.budget = budget;
        suitsSupernodal = SupernodalLdl.suits(tree);
    }

    @Override
    public int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added) {
        if ((usesSupernodal() ? supernodal : frontal) == null) {
            analyse(hessianLower, jacobian);
        }
        if (usesSupernodal()) {
            SupernodalLdl ldl = Objects.requireNonNull(supernodal).ldl;
            ldl.clear();
            supernodal.slots.assemble(hessianLower, jacobian, scale, added, ldl.values);
            return Math.min(1, ldl.factor(leastPivot) - jacobian.rowCount);
        }
        SparseLdl ldl = Objects.requireNonNull(frontal).ldl;
        frontal.slots.assemble(hessianLower, jacobian, scale, added, frontal.values);
        if (!factorFronts(ldl, frontal.values, jacobian.rowCount)) {
            return 1;
        }
        return ldl.zeroEigenvalues() > 0 ? SINGULAR : ldl.negativeEigenvalues() - jacobian.rowCount;
    }

    /** Moves on from a back end that fails. */
    private boolean factorFronts(SparseLdl ldl, double[] values, int mostNegative) {
        while (true) {
            try {
                return isApproximate()
                        ? ldl.factorInOrder(values, leastPivot, mostNegative)
                        : ldl.factor(values, mostNegative);
            } catch (RuntimeException | LinkageError failure) {
                if (!choice.fallBack(failure)) {
                    throw failure;
                }
                // The next factorisation takes new updaters, and keeps the order and the pivot threshold.
                close();
            }
        }
    }

    @Override
    public void solve(double[] rightHandSide) {
        if (usesSupernodal()) {
            Objects.requireNonNull(supernodal).ldl.solve(rightHandSide);
        } else {
            Objects.requireNonNull(frontal).ldl.solve(rightHandSide);
        }
    }

    @Override
    public void allowApproximation(double least) {
        leastPivot = least;
    }

    @Override
    public boolean isApproximate() {
        return leastPivot > 0;
    }

    @Override
    public boolean tightenPivoting() {
        return frontal != null && frontal.ldl.tightenPivoting();
    }

    @Override
    public void reset() {
        if (frontal != null) {
            frontal.ldl.resetPivoting();
        }
    }

    @Override
    public String backendName() {
        return choice.backend().name();
    }

    @Override
    public void close() {
        if (frontal != null) {
            choice.close(frontal.ldl);
        }
    }

    private boolean usesSupernodal() {
        return isApproximate() && suitsSupernodal;
    }

    private void analyse(SparseRows hessianLower, SparseRows jacobian) {
        Phase outer = statistics.switchTo(Phase.ORDERING);
        try {
            KktPattern entries = pattern == null ? new KktPattern(hessianLower, jacobian) : pattern;
            EliminationTree analysed = tree == null
                    ? EliminationTree.of(order, entries.columnStart, entries.rowIndex, new WorkMeter(budget))
                    : tree;
            pattern = null;
            tree = null;
            if (usesSupernodal()) {
                supernodal = newSupernodal(entries, analysed, WorkerPool.size(options));
            } else {
                frontal = newFrontal(entries, analysed, WorkerPool.size(options));
            }
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.tooLarge("The KKT matrix");
        }
        statistics.switchTo(outer);
    }

    private Supernodal newSupernodal(KktPattern entries, EliminationTree analysed, int threads) {
        int[] places = new int[entries.rowIndex.length];
        var ldl = new SupernodalLdl(
                analysed, entries.variables, entries.columnStart, entries.rowIndex, places, threads, budget);
        return new Supernodal(ldl, entries.slots.movedTo(places));
    }

    private Frontal newFrontal(KktPattern entries, EliminationTree analysed, int threads) {
        var analysis = SymbolicAnalysis.inOrder(
                analysed, entries.variables, entries.columnStart, entries.rowIndex, threads, budget);
        double[] values = new double[entries.rowIndex.length];
        Supplier<FrontUpdater> updaters = new Supplier<>() {
            @Override
            public FrontUpdater get() {
                return choice.backend().newFrontUpdater(options);
            }
        };
        var ldl = new SparseLdl(analysis, updaters, threads, budget);
        return new Frontal(ldl, entries.slots, values);
    }
}
