package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.Vectors;

/** Level-3 work on matrices in the heap, which is the same for a trailing matrix and for a sparse front. */
public abstract class HeapMatrix extends BlockUpdater implements TrailingMatrix {
    /** With less work than this, waking a thread takes about as long as the thread saves. */
    protected static final double FEWEST_FLOPS_FOR_THREADS = 8e6;

    /** So many panels span the trailing matrix, which keeps the triangular solves a small part of the work. */
    private static final int PANELS_PER_TRAILING_MATRIX = 6;

    /** Narrower panels would update the trailing matrix too often for the work in each pass. */
    private static final int PANEL_STEP = 64;

    private final Block matrix = new Block();
    private final Block panel = new Block();
    private final Block rest = new Block();
    private Runnable budgetCheck = () -> {};

    /** For subclasses. */
    protected HeapMatrix() {}

    /** Sets X = A L⁻ᵀ, for a unit lower triangle L, and takes its rows through a pass. */
    protected abstract void solveTransposed(Block x, Block a, Block l, RowPass solved);

    /** Computes C -= A Xᵀ for the X of the last solve. Rows of A are valid once they have gone through the pass. */
    protected void subtractSolved(Block c, Block a, Block x, RowPass store) {
        store.run(0, a.rows);
        subtractProduct(c, a, x);
    }

    /** Runs the budget check, which may throw. */
    protected final void checkBudget() {
        budgetCheck.run();
    }

    @Override
    public final void begin(Block whole) {
        matrix.on(whole);
    }

    @Override
    public final void setBudgetCheck(Runnable check) {
        budgetCheck = check;
    }

    @Override
    public final int widestPanel(int remaining) {
        int steps = Math.max(1, remaining / (PANELS_PER_TRAILING_MATRIX * PANEL_STEP));
        return Math.min(remaining, Math.min(Kernel.MAX_DEPTH, steps * PANEL_STEP));
    }

    @Override
    public final void swapColumns(int worker, int row, int rows, int first, int second) {
        double[] values = matrix.values;
        int distance = (second - first) * matrix.stride;
        for (int at = matrix.index(row, first), end = at + rows; at < end; at++) {
            Vectors.swap(values, at, at + distance);
        }
    }

    @Override
    public final void solveBelow(int from, Block l, Block w, RowPass solved) {
        solveTransposed(w, panel.on(matrix, from + w.columns, from, w.rows, w.columns), l, solved);
    }

    @Override
    public final void update(int from, Block w) {
        turnTo(from, w);
        subtractProduct(rest, panel, w);
    }

    @Override
    public final void updateSolved(int from, Block w, RowPass store) {
        turnTo(from, w);
        subtractSolved(rest, panel, w, store);
    }

    private void turnTo(int from, Block w) {
        int end = from + w.columns;
        panel.on(matrix, end, from, w.rows, w.columns);
        rest.on(matrix, end, end, w.rows, w.rows);
    }
}
