package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;

/**
 * The part of a triangular solve that belongs to one panel of L. A large rectangle below the panel's triangle is bound by
 * memory, so threads share it, in pieces that depend on its shape alone.
 */
final class PanelSolve {
    /** Few, so that even a narrow panel has a piece for each thread. */
    private static final int COLUMNS_PER_PIECE = 16;

    private final int threads;
    private final TrailingMatrix trailing;
    private final WorkerPool.Job subtractFromRows = this::subtractFromRows;
    private final WorkerPool.Job subtractFromColumns = this::subtractFromColumns;
    private double[] l = {};
    private double[] x = {};
    private int order;
    private int from;
    private int end;

    PanelSolve(int threads, TrailingMatrix trailing) {
        this.trailing = trailing;
        this.threads = threads;
    }

    /** Takes the factor and the vector that the next calls work on. */
    void begin(double[] factor, int order, double[] vector) {
        l = factor;
        this.order = order;
        x = vector;
    }

    /** Does the part of x := L⁻¹x that belongs to the columns {@code from} to {@code end - 1}. */
    void forward(int from, int end) {
        if (trailing instanceof RemoteMatrix remote && remote.solvePanel(from, end, false, x)) {
            return;
        }
        boolean shared = turnTo(from, end);
        UnitTriangle.solve(l, order, from, end, shared ? end : order, x);
        if (shared) {
            WorkerPool.forEachPiece(threads, Streaming.pieces(order - end), subtractFromRows);
        }
    }

    /** Does the part of x := L⁻ᵀx that belongs to the columns {@code from} to {@code end - 1}. */
    void backward(int from, int end) {
        if (trailing instanceof RemoteMatrix remote && remote.solvePanel(from, end, true, x)) {
            return;
        }
        boolean shared = turnTo(from, end);
        if (shared) {
            WorkerPool.forEachPiece(threads, Tiles.piecesOf(end - from, COLUMNS_PER_PIECE), subtractFromColumns);
        }
        UnitTriangle.solveTransposed(l, order, from, end, shared ? end : order, x);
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
            UnitTriangle.subtractFour(l, order, k, top, bottom, x);
        }
        for (; k < end; k++) {
            Kernel.subtractMultiple(x, top, x[k], l, k * order + top, bottom - top);
        }
    }

    @SuppressWarnings("UnusedVariable") // The pieces of this job need no workspace.
    private void subtractFromColumns(int worker, int piece) {
        int k = from + piece * COLUMNS_PER_PIECE;
        int last = Math.min(k + COLUMNS_PER_PIECE, end);
        for (; k + 4 <= last; k += 4) {
            UnitTriangle.subtractFromFour(l, order, k, end, order, x);
        }
        for (; k < last; k++) {
            UnitTriangle.subtractFromOne(l, order, k, end, order, x);
        }
    }
}
