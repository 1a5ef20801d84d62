package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;

/**
 * Factors a matrix panel by panel: with pivots from the diagonal block where that proves stable, and from whole columns elsewhere.
 *
 * <p>In a solve, a large rectangle below a panel's triangle is bound by memory, so threads share it, in pieces that depend on
 * its shape alone.
 */
final class BlockedLdl {
    /** Few, so that even a narrow panel has a piece for each thread. */
    private static final int COLUMNS_PER_PIECE = 16;

    private final Pivots pivots;
    private final TrailingMatrix trailing;
    private final Block matrix = new Block();
    private final BlockPanel withinBlock;
    private final PivotedPanel pivoted;
    private final int threads;
    private final WorkerPool.Job subtractFromRows = this::subtractFromRows;
    private final WorkerPool.Job subtractFromColumns = this::subtractFromColumns;

    private double[] workspace = {};
    private int order;

    /** The vector of a solve, and the panel that it has reached. */
    private double[] x = {};

    private int from;
    private int end;

    BlockedLdl(Pivots pivots, TrailingMatrix trailing, int threads) {
        this.pivots = pivots;
        this.trailing = trailing;
        this.threads = threads;
        withinBlock = new BlockPanel(pivots, trailing, matrix, threads);
        pivoted = new PivotedPanel(pivots, trailing, matrix);
    }

    void factor(double[] values, int order, Runnable budgetCheck) {
        this.order = order;
        trailing.setBudgetCheck(budgetCheck);
        trailing.begin(matrix.on(values, 0, order, order, order));
        int needed = order * Math.max(trailing.widestPanel(order), PivotedPanel.WIDEST);
        if (workspace.length < needed) {
            workspace = new double[needed + needed / 4];
        }
        // Each refused panel doubles the wait for the next attempt, so only a logarithmic number is wasted.
        int wait = 0;
        int nextWait = 1;
        int k = 0;
        while (k < order) {
            int widest = trailing.widestPanel(order - k);
            int width = wait > 0 ? 0 : withinBlock.eliminate(k, widest, workspace);
            if (width == BlockPanel.UNSTABLE) {
                wait = nextWait;
                nextWait *= 2;
            }
            if (width <= 0) {
                width = pivoted.eliminate(k, widest, workspace);
                wait = Math.max(0, wait - 1);
            }
            pivots.endPanel(k, k + width);
            k += width;
            budgetCheck.run();
        }
    }

    /** A panel's interchanges were not applied to earlier columns, so each is applied to x when its turn comes. */
    void solve(double[] rightHandSide, Runnable budgetCheck) {
        x = rightHandSide;
        for (int first = 0; first < order; first = pivots.panelEnd[first]) {
            if (first > 0) {
                budgetCheck.run();
            }
            pivots.permute(x, first, pivots.panelEnd[first]);
            forward(first, pivots.panelEnd[first]);
        }
        pivots.divide(x, order);
        for (int next = order; next > 0; next = pivots.panelStart[next - 1]) {
            if (next < order) {
                budgetCheck.run();
            }
            backward(pivots.panelStart[next - 1], next);
            pivots.unpermute(x, pivots.panelStart[next - 1], next);
        }
    }

    void close() {
        trailing.close();
    }

    /** Does the part of x := L⁻¹x that belongs to the columns {@code from} to {@code end - 1}. */
    private void forward(int from, int end) {
        if (trailing instanceof RemoteMatrix remote && remote.solvePanel(from, end, false, x)) {
            return;
        }
        boolean shared = turnTo(from, end);
        UnitTriangle.solve(matrix.values, order, from, end, shared ? end : order, x);
        if (shared) {
            WorkerPool.forEachPiece(threads, Streaming.pieces(order - end), subtractFromRows);
        }
    }

    /** Does the part of x := L⁻ᵀx that belongs to the columns {@code from} to {@code end - 1}. */
    private void backward(int from, int end) {
        if (trailing instanceof RemoteMatrix remote && remote.solvePanel(from, end, true, x)) {
            return;
        }
        boolean shared = turnTo(from, end);
        if (shared) {
            WorkerPool.forEachPiece(threads, WorkerPool.piecesOf(end - from, COLUMNS_PER_PIECE), subtractFromColumns);
        }
        UnitTriangle.solveTransposed(matrix.values, order, from, end, shared ? end : order, x);
    }

    private boolean turnTo(int from, int end) {
        this.from = from;
        this.end = end;
        return Streaming.isLarge(order - end, end - from);
    }

    @SuppressWarnings("UnusedVariable") // The pieces of this job need no workspace.
    private void subtractFromRows(int worker, int piece) {
        int top = end + Streaming.firstRow(piece, order - end);
        int bottom = end + Streaming.firstRow(piece + 1, order - end);
        int k = from;
        for (; k + 4 <= end; k += 4) {
            UnitTriangle.subtractFour(matrix.values, order, k, top, bottom, x);
        }
        for (; k < end; k++) {
            Kernel.subtractMultiple(x, top, x[k], matrix.values, k * order + top, bottom - top);
        }
    }

    @SuppressWarnings("UnusedVariable") // The pieces of this job need no workspace.
    private void subtractFromColumns(int worker, int piece) {
        int k = from + piece * COLUMNS_PER_PIECE;
        int last = Math.min(k + COLUMNS_PER_PIECE, end);
        for (; k + 4 <= last; k += 4) {
            UnitTriangle.subtractFromFour(matrix.values, order, k, end, order, x);
        }
        for (; k < last; k++) {
            UnitTriangle.subtractFromOne(matrix.values, order, k, end, order, x);
        }
    }
}
