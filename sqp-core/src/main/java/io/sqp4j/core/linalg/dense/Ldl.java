package io.sqp4j.core.linalg.dense;

import io.sqp4j.spi.DenseFactorization;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * P A Pᵀ = L D Lᵀ, with L left in the caller's array or on a device. All our back ends use it, so they judge inertia by one rule; they
 * differ in who does the level-3 work. What large matrices need is built when the first one comes.
 */
public final class Ldl implements DenseFactorization {
    private final Pivots pivots = new Pivots();
    private final int largestSmall;
    private final WholeLdl whole;
    private final int threads;
    private final Supplier<TrailingMatrix> trailingMatrices;
    private @Nullable BlockedLdl blocked;
    private double[] factor = {};
    private Runnable budgetCheck = new Runnable() {
        @Override
        public void run() {}
    };
    private int order;
    private boolean factored;

    /**
     * Creates a workspace.
     *
     * @param largestSmall the largest order that is factored in one piece
     * @param library what factors those, or null for plain Java
     * @param threads the most threads for passes over a panel
     * @param trailingMatrices makes what does the level-3 work on larger matrices
     */
    public Ldl(int largestSmall, @Nullable WholeLdl library, int threads, Supplier<TrailingMatrix> trailingMatrices) {
        this.largestSmall = largestSmall;
        whole = library == null ? new SmallLdl() : library;
        this.threads = threads;
        this.trailingMatrices = trailingMatrices;
    }

    /** Returns the floating-point operations of a factorisation. */
    public static double flops(int order) {
        return (double) order * order * order / 3;
    }

    @Override
    public void factor(double[] matrix, int order, int primalCount) {
        factored = false;
        if (primalCount < 0 || primalCount > order || (long) order * order > matrix.length) {
            throw new IllegalArgumentException("an array of " + matrix.length + " cannot hold a matrix of order "
                    + order + " with " + primalCount + " primal rows");
        }
        this.factor = matrix;
        this.order = order;
        pivots.start(matrix, order);
        if (order > largestSmall) {
            if (blocked == null) {
                blocked = new BlockedLdl(pivots, trailingMatrices.get(), threads);
            }
            blocked.factor(matrix, order, budgetCheck);
        } else if (order > 0) {
            whole.factor(matrix, order, pivots);
        }
        factored = true;
    }

    @Override
    public void setBudgetCheck(Runnable check) {
        budgetCheck = check;
    }

    @Override
    public int negativeEigenvalues() {
        return pivots.negative;
    }

    @Override
    public int zeroEigenvalues() {
        return pivots.zero;
    }

    @Override
    public void solve(double[] rightHandSide) {
        if (!factored) {
            throw new IllegalStateException("there is no factorisation to solve with");
        }
        if (rightHandSide.length < order) {
            throw new IllegalArgumentException(
                    "the right-hand side has " + rightHandSide.length + " entries, but the matrix has order " + order);
        }
        if (order > largestSmall) {
            Objects.requireNonNull(blocked).solve(rightHandSide, budgetCheck);
            return;
        }
        pivots.permute(rightHandSide, 0, order);
        UnitTriangle.solve(factor, order, 0, order, order, rightHandSide);
        pivots.divide(rightHandSide, order);
        UnitTriangle.solveTransposed(factor, order, 0, order, order, rightHandSide);
        pivots.unpermute(rightHandSide, 0, order);
    }

    @Override
    public void close() {
        factored = false;
        factor = new double[0];
        BlockedLdl closing = blocked;
        blocked = null;
        if (closing != null) {
            closing.close();
        }
    }
}
