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
    private static final double[] NONE = {};

    private final Pivots pivots = new Pivots();
    private final int largestSmall;
    private final @Nullable LapackLdl library;
    private final int threads;
    private final Supplier<TrailingMatrix> trailingMatrices;
    private @Nullable BlockedLdl blocked;
    private @Nullable PanelSolve panels;
    private double[] factor = NONE;
    private double[] saved = NONE;
    private Runnable budgetCheck = () -> {};
    private int order;
    private boolean factored;

    /**
     * Creates a workspace.
     *
     * @param largestSmall the largest order that is factored in one piece
     * @param lapack what factors those, or null for plain Java
     * @param threads the most threads for passes over a panel
     * @param trailingMatrices makes what does the level-3 work on larger matrices
     */
    public Ldl(int largestSmall, @Nullable Lapack lapack, int threads, Supplier<TrailingMatrix> trailingMatrices) {
        this.largestSmall = largestSmall;
        this.library = lapack == null ? null : new LapackLdl(lapack);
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
            factorByPanels(matrix);
        } else if (order > 0) {
            factorWhole(matrix);
        }
        factored = true;
    }

    private void factorWhole(double[] matrix) {
        if (library != null) {
            library.factor(matrix, order, pivots);
        } else {
            if (saved.length < 2 * order) {
                saved = new double[4 * order];
            }
            SmallLdl.factor(matrix, order, pivots, saved);
        }
    }

    private void factorByPanels(double[] matrix) {
        if (blocked == null) {
            TrailingMatrix trailing = trailingMatrices.get();
            blocked = new BlockedLdl(pivots, trailing, threads);
            panels = new PanelSolve(threads, trailing);
        }
        blocked.factor(matrix, order, budgetCheck);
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
            solveByPanels(Objects.requireNonNull(panels), rightHandSide);
            return;
        }
        pivots.permute(rightHandSide, 0, order);
        UnitTriangle.solve(factor, order, 0, order, order, rightHandSide);
        pivots.divide(rightHandSide, order);
        UnitTriangle.solveTransposed(factor, order, 0, order, order, rightHandSide);
        pivots.unpermute(rightHandSide, 0, order);
    }

    /** A panel's interchanges were not applied to earlier columns, so each is applied to x when its turn comes. */
    private void solveByPanels(PanelSolve panels, double[] rightHandSide) {
        panels.begin(factor, order, rightHandSide);
        for (int from = 0; from < order; from = pivots.panelEnd[from]) {
            checkBetweenPanels(from);
            pivots.permute(rightHandSide, from, pivots.panelEnd[from]);
            panels.forward(from, pivots.panelEnd[from]);
        }
        pivots.divide(rightHandSide, order);
        for (int end = order; end > 0; end = pivots.panelStart[end - 1]) {
            checkBetweenPanels(order - end);
            panels.backward(pivots.panelStart[end - 1], end);
            pivots.unpermute(rightHandSide, pivots.panelStart[end - 1], end);
        }
    }

    private void checkBetweenPanels(int columnsDone) {
        if (columnsDone > 0) {
            budgetCheck.run();
        }
    }

    @Override
    public void close() {
        factored = false;
        factor = NONE;
        BlockedLdl closing = blocked;
        blocked = null;
        panels = null;
        if (closing != null) {
            closing.close();
        }
    }
}
