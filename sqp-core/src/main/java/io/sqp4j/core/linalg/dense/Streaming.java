package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;

/** How threads share a pass that only streams through the rows of a panel. */
public final class Streaming {
    /** Long enough runs of memory for the hardware to prefetch. */
    private static final int ROWS_PER_PIECE = 512;

    /** Streaming through fewer entries takes less time than waking a thread. */
    private static final int FEWEST_ENTRIES_FOR_THREADS = 150_000;

    private Streaming() {}

    static boolean isLarge(int rows, int columns) {
        return rows * columns >= FEWEST_ENTRIES_FOR_THREADS;
    }

    public static int threadsFor(int rows, int columns, int threads) {
        return isLarge(rows, columns) ? threads : 1;
    }

    public static int pieces(int rows) {
        return WorkerPool.piecesOf(rows, ROWS_PER_PIECE);
    }

    /** Returns the first row of a piece, or for the piece after the last, the number of rows. */
    public static int firstRow(int piece, int rows) {
        return Math.min(piece * ROWS_PER_PIECE, rows);
    }
}
