package io.sqp4j.core.kkt;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result.Phase;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.FillReducingOrder;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import org.jspecify.annotations.Nullable;

/** Chooses dense or sparse factors, and the back end, when the first matrix is factored; then owns them. */
public final class KktStorage implements AutoCloseable {
    /** Up to this order a dense factorisation costs less than an ordering. */
    private static final int ALWAYS_DENSE_ORDER = 80;

    /** With this fraction of the triangle filled, the factors are as good as full. */
    private static final double DENSE_FILL = 0.5;

    /** Dense factors win once sparse ones need this fraction of their arithmetic. */
    private static final double DENSE_WORK_FRACTION = 0.25;

    private final Options options;
    private final Backends backends;
    private final Budget budget;
    private final Statistics statistics;
    private @Nullable KktFactors factors;
    private @Nullable BackendChoice choice;
    /** Whether sparse factors were chosen, or are being analysed. */
    private boolean isSparse;

    public KktStorage(Options options, Backends backends, Budget budget, Statistics statistics) {
        this.options = options;
        this.backends = backends;
        this.budget = budget;
        this.statistics = statistics;
    }

    /** Returns the options with the storage and back end that were chosen; if nothing was factored, the likeliest. */
    public Options withChoices(Options given) {
        boolean sparse = isSparse || (factors == null && given.get(Option.KKT) == Option.Kkt.SPARSE);
        String backend = factors == null ? backends.forOrder(1).name() : factors.backendName();
        return given.with(Option.KKT, sparse ? Option.Kkt.SPARSE : Option.Kkt.DENSE)
                .with(Option.BACKEND, backend);
    }

    /** Returns what a result should add to its message about the back end, after a space; as a rule, nothing. */
    public String remarks() {
        return choice == null ? backends.remarks() : backends.remarks().concat(choice.remarks());
    }

    KktFactors factorsFor(SparseRows hessianLower, SparseRows jacobian) {
        if (factors == null) {
            try {
                factors = choose(hessianLower, jacobian);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The KKT matrix");
            }
        }
        return factors;
    }

    void reset() {
        if (factors != null) {
            factors.reset();
        }
    }

    private KktFactors choose(SparseRows hessianLower, SparseRows jacobian) {
        int variables = hessianLower.rowCount;
        int order = variables + jacobian.rowCount;
        double fill = (hessianLower.values.length + (double) jacobian.values.length) / (0.5 * order * order);
        Option.Kkt wanted = options.get(Option.KKT);
        boolean automatic = wanted == Option.Kkt.AUTO;
        if (wanted == Option.Kkt.DENSE || (automatic && (order <= ALWAYS_DENSE_ORDER || fill >= DENSE_FILL))) {
            return dense(order);
        }
        isSparse = true;
        if (RangeSpaceFactors.suits(hessianLower, jacobian)) {
            choice = backends.chooseForOrder(RangeSpaceFactors.equivalentOrder(jacobian));
            return new RangeSpaceFactors(jacobian, choice, options, budget);
        }
        Phase outer = statistics.switchTo(Phase.ORDERING);
        KktPattern pattern = new KktPattern(hessianLower, jacobian);
        EliminationTree tree = FillReducingOrder.of(
                order, pattern.columnStart, pattern.rowIndex, WorkerPool.size(options), new WorkMeter(budget));
        statistics.switchTo(outer);
        if (automatic && tree.flops() >= DENSE_WORK_FRACTION * order * order * order / 3) {
            return dense(order);
        }
        choice = backends.chooseForFronts(tree.longestColumn(), tree.flops());
        return new SparseKktFactors(pattern, tree, choice, options, statistics, budget);
    }

    private KktFactors dense(int order) {
        isSparse = false;
        choice = backends.chooseForOrder(order);
        return new DenseKktFactors(order, choice, options, budget);
    }

    @Override
    public void close() {
        if (factors != null) {
            factors.close();
            factors = null;
        }
    }
}
