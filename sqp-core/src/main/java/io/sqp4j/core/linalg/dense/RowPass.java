package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;

/** Work on the rows below a panel's pivots. A {@link TrailingMatrix} runs it on pieces that it has in the cache anyway. */
@FunctionalInterface
public interface RowPass {
    /** Works on rows {@code first} to {@code end - 1} of W. Threads may call it for different rows at once. */
    void run(int first, int end);

    /** Works on all rows of W, in a pass of its own. */
    default void runOver(Block w, int threads) {
        int team = Streaming.threadsFor(w.rows, w.columns, threads);
        if (team == 1) {
            run(0, w.rows);
        } else {
            WorkerPool.forEachPiece(
                    team,
                    Streaming.pieces(w.rows),
                    (worker, piece) -> run(Streaming.firstRow(piece, w.rows), Streaming.firstRow(piece + 1, w.rows)));
        }
    }
}
