package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;

/** Applies the interchanges that were chosen in a copy of a diagonal block to the matrix itself, or takes them back. */
final class BlockInterchanges {
    private final Pivots pivots;
    private final Pivots block;
    private final TrailingMatrix trailing;
    private final Block matrix;
    private final int threads;
    private final WorkerPool.Job swapRows = this::swapRows;
    private int from;
    private int size;
    private int applied;
    private int wanted;

    BlockInterchanges(Pivots pivots, Pivots block, TrailingMatrix trailing, Block matrix, int threads) {
        this.pivots = pivots;
        this.block = block;
        this.trailing = trailing;
        this.matrix = matrix;
        this.threads = threads;
    }

    /** Turns to a block that the host holds, with no interchange applied. */
    void begin(int from, int size) {
        this.from = from;
        this.size = size;
        applied = 0;
    }

    /** Leaves the interchanges of just the first so many steps applied. */
    void applyFirst(int steps) {
        wanted = steps;
        boolean changed = false;
        for (int turn = 0; turn < Math.abs(wanted - applied); turn++) {
            int k = stepAt(turn);
            if (block.exchanged[k] != k) {
                int other = from + block.exchanged[k];
                SmallLdl.exchange(matrix.values, matrix.stride, from, from + size, from + k, other);
                Pivots.swap(pivots.mass, from + k, other);
                changed = true;
            }
        }
        if (changed) {
            trailing.upload(from, from, size, size);
            int rows = matrix.rows - from - size;
            WorkerPool.forEachPiece(Streaming.threadsFor(rows, size, threads), Streaming.pieces(rows), swapRows);
        }
        applied = wanted;
    }

    private int stepAt(int turn) {
        return wanted > applied ? applied + turn : applied - 1 - turn;
    }

    private void swapRows(int worker, int piece) {
        int below = from + size;
        int first = Streaming.firstRow(piece, matrix.rows - below);
        int rows = Streaming.firstRow(piece + 1, matrix.rows - below) - first;
        for (int turn = 0; turn < Math.abs(wanted - applied); turn++) {
            int k = stepAt(turn);
            if (block.exchanged[k] != k) {
                trailing.swapColumns(worker, below + first, rows, from + k, from + block.exchanged[k]);
            }
        }
    }
}
