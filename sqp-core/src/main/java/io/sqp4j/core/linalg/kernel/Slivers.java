package io.sqp4j.core.linalg.kernel;

import io.sqp4j.core.linalg.dense.Block;

/**
 * The right-hand factor B of a product A Bᵀ, packed six rows at a time. Threads may pack different rows at once.
 *
 * <p>The same packing serves the rows of A, in slivers of other heights.
 */
final class Slivers {
    /** So many rows of B, and so columns of C, go through an innermost product together. */
    static final int HEIGHT = 6;

    /** The source is read this many columns at a time: few enough streams for the hardware to prefetch. */
    private static final int COLUMNS_PER_PASS = 8;

    double[] values = {};

    private final Block source = new Block();

    /** Makes room for a matrix, which {@link #pack} then copies. */
    void begin(Block matrix) {
        source.on(matrix);
        values = atLeast(values, (matrix.rows + HEIGHT) * matrix.columns);
    }

    /** Packs rows {@code top}, a multiple of the height, to {@code bottom - 1}. */
    void pack(int top, int bottom) {
        pack(source, top, bottom, HEIGHT, values, start(top));
    }

    /** Returns where the sliver that begins at a row is. Its entry (i, k) follows {@code i + k * HEIGHT} later. */
    int start(int row) {
        return row * source.columns;
    }

    /** Packs rows {@code top} to {@code bottom - 1} into slivers of the given height, and pads the last with zeros. */
    static void pack(Block source, int top, int bottom, int height, double[] packed, int start) {
        int depth = source.columns;
        int whole = bottom - (bottom - top) % height;
        for (int k = 0; k < depth; k += COLUMNS_PER_PASS) {
            int columns = Math.min(COLUMNS_PER_PASS, depth - k);
            for (int i = top; i < whole; i += height) {
                copy(
                        source.values,
                        source.index(i, k),
                        source.stride,
                        packed,
                        start + (i - top) * depth + k * height,
                        height,
                        columns);
            }
        }
        if (whole < bottom) {
            int to = start + (whole - top) * depth;
            for (int k = 0; k < depth; k++) {
                int from = source.index(whole, k);
                for (int i = 0; i < height; i++) {
                    packed[to++] = whole + i < bottom ? source.values[from + i] : 0;
                }
            }
        }
    }

    /** Undoes {@link #pack}. */
    static void unpack(double[] packed, int start, int height, Block target, int top, int bottom) {
        int depth = target.columns;
        for (int k = 0; k < depth; k++) {
            for (int i = top; i < bottom; i += height) {
                int rows = Math.min(height, bottom - i);
                System.arraycopy(
                        packed, start + (i - top) * depth + k * height, target.values, target.index(i, k), rows);
            }
        }
    }

    /** Returns the array if it is long enough, and otherwise a new one. */
    static double[] atLeast(double[] array, int length) {
        return array.length >= length ? array : new double[Math.max(length, 2 * array.length)];
    }

    /** The common heights are spelled out, because a copy of constant length compiles to a few moves. */
    private static void copy(double[] source, int from, int stride, double[] packed, int to, int height, int columns) {
        for (int k = 0; k < columns; k++) {
            int in = from + k * stride;
            int out = to + k * height;
            switch (height) {
                case 4 -> System.arraycopy(source, in, packed, out, 4);
                case 6 -> System.arraycopy(source, in, packed, out, 6);
                case 8 -> System.arraycopy(source, in, packed, out, 8);
                default -> System.arraycopy(source, in, packed, out, height);
            }
        }
    }
}
