package io.sqp4j.core.linalg.kernel;

import io.sqp4j.core.linalg.dense.Block;

/** The right-hand factor B of a product A Bᵀ, packed six rows at a time. Threads may pack different rows at once. */
final class Slivers {
    /** So many rows of B, and so columns of C, go through an innermost product together. */
    static final int HEIGHT = 6;

    private final Block source = new Block();
    double[] values = {};

    /** Makes room for a matrix, which {@link #pack} then copies. */
    void begin(Block matrix) {
        source.on(matrix);
        values = Packing.atLeast(values, (matrix.rows + HEIGHT) * matrix.columns);
    }

    /** Packs rows {@code top}, a multiple of the height, to {@code bottom - 1}. */
    void pack(int top, int bottom) {
        Packing.pack(source, top, bottom, HEIGHT, values, start(top));
    }

    /** Returns where the sliver that begins at a row is. Its entry (i, k) follows {@code i + k * HEIGHT} later. */
    int start(int row) {
        return row * source.columns;
    }
}
