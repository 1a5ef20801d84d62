package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.Result.Phase;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.linalg.supernodal.SupernodalLdl;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.Objects;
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

    private @Nullable SupernodalKktFactors supernodal;
    private @Nullable FrontalKktFactors frontal;
    private double leastPivot;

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

        return usesSupernodal()
                ? Objects.requireNonNull(supernodal).factor(hessianLower, jacobian, scale, added, leastPivot)
                : Objects.requireNonNull(frontal).factor(hessianLower, jacobian, scale, added, leastPivot);
    }

    @Override
    public void solve(double[] rightHandSide) {

        if (usesSupernodal()) {
            Objects.requireNonNull(supernodal).solve(rightHandSide);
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
            frontal.close();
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
                supernodal = new SupernodalKktFactors(entries, analysed, WorkerPool.size(options), budget);
            } else {
                frontal = new FrontalKktFactors(entries, analysed, choice, options, budget);
            }
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.tooLarge("The KKT matrix");
        }
        statistics.switchTo(outer);
    }
}
