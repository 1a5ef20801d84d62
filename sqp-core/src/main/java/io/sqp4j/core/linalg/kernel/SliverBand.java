package io.sqp4j.core.linalg.kernel;

import io.sqp4j.core.linalg.dense.Block;
import java.util.Arrays;

/** A band in slivers: a few rows, stored column after column, whose sums stay in registers through a whole product. */
final class SliverBand extends Band {
    /** So many entries, 384 KiB, leave room in a second-level cache of 512 KiB. */
    private static final int ENTRIES = 48 * 1024;

    /** Slivers of this height mean AVX-512, whose processors have at least twice that cache. */
    private static final int TALL = 32;

    /** Packing so many entries takes a hundred times as long as finding the alignment anew. */
    private static final int ENTRIES_PER_ALIGNMENT = 1_000_000;

    private static final int WIDTH = Slivers.HEIGHT;

    private final boolean vectors;
    private final int height;
    private final double[] edge;
    private double[] packed = {};
    private long entriesSinceAligning;
    private int start;
    private int top;
    private int bottom;
    private int depth;

    SliverBand(boolean vectors) {
        this.vectors = vectors;
        height = vectors ? VectorSupport.rows() : ScalarProduct.ROWS;
        edge = new double[height * WIDTH];
    }

    @Override
    int mostRows(int depth) {
        return (height < TALL ? ENTRIES : 2 * ENTRIES) / (depth * height) * height;
    }

    @Override
    void load(Block a, int top, int bottom) {
        this.top = top;
        this.bottom = bottom;
        depth = a.columns;
        packed = Slivers.atLeast(packed, (bottom - top + height) * depth + edge.length + VectorSupport.LINE);
        entriesSinceAligning += (long) (bottom - top) * depth;
        if (vectors && entriesSinceAligning >= ENTRIES_PER_ALIGNMENT) {
            entriesSinceAligning = 0;
            start = VectorSupport.alignedOffsetIn(packed);
        }
        Slivers.pack(a, top, bottom, height, packed, start);
    }

    @Override
    void subtract(Block c, Slivers b, int j, int first) {
        int columns = Math.min(WIDTH, c.columns - j);
        for (int i = first - (first - top) % height; i < bottom; i += height) {
            int rows = Math.min(height, bottom - i);
            if (rows == height && columns == WIDTH) {
                multiply(depth, start + (i - top) * depth, b, j, c.values, c.index(i, j), c.stride);
            } else {
                multiplyEdge(depth, start + (i - top) * depth, b, j);
                addEdge(c.values, c.index(i, j), c.stride, rows, columns);
            }
        }
    }

    /** -0 - x is exactly -x, even for zeros, so an edge gets the same bits as a whole block. */
    private void multiplyEdge(int terms, int at, Slivers b, int j) {
        Arrays.fill(edge, -0.0);
        multiply(terms, at, b, j, edge, 0, height);
    }

    private void addEdge(double[] c, int at, int stride, int rows, int columns) {
        for (int column = 0; column < columns; column++) {
            for (int row = 0; row < rows; row++) {
                c[at + row + column * stride] += edge[row + column * height];
            }
        }
    }

    private void multiply(int terms, int at, Slivers b, int j, double[] c, int cAt, int stride) {
        if (vectors) {
            VectorSupport.subtract(terms, packed, at, b.values, b.start(j), c, cAt, stride);
        } else {
            ScalarProduct.subtract(terms, packed, at, b.values, b.start(j), c, cAt, stride);
        }
    }

    /** Left-looking: a sliver is both a factor and the target, so all but the 6 × 6 triangles is the innermost product. */
    @Override
    void solveTransposed(Slivers l, Block x) {
        for (int i = top; i < bottom; i += height) {
            int sliver = start + (i - top) * depth;
            for (int j = 0; j < depth; j += WIDTH) {
                int group = sliver + j * height;
                int triangle = l.start(j) + j * WIDTH;
                if (j + WIDTH <= depth) {
                    multiply(j, sliver, l, j, packed, group, height);
                    solveWholeGroup(group, l.values, triangle);
                } else {
                    multiplyEdge(j, sliver, l, j);
                    addEdge(packed, group, height, height, depth - j);
                    solveLastGroup(group, l.values, triangle, depth - j);
                }
            }
        }
        Slivers.unpack(packed, start, height, x, top, bottom);
    }

    private void solveWholeGroup(int group, double[] l, int at) {
        double[] x = packed;
        int step = height;
        double l10 = l[at + 1];
        double l20 = l[at + 2];
        double l30 = l[at + 3];
        double l40 = l[at + 4];
        double l50 = l[at + 5];
        double l21 = l[at + WIDTH + 2];
        double l31 = l[at + WIDTH + 3];
        double l41 = l[at + WIDTH + 4];
        double l51 = l[at + WIDTH + 5];
        double l32 = l[at + 2 * WIDTH + 3];
        double l42 = l[at + 2 * WIDTH + 4];
        double l52 = l[at + 2 * WIDTH + 5];
        double l43 = l[at + 3 * WIDTH + 4];
        double l53 = l[at + 3 * WIDTH + 5];
        double l54 = l[at + 4 * WIDTH + 5];
        for (int i = group; i < group + step; i++) {
            double x0 = x[i];
            double x1 = x[i + step] - l10 * x0;
            double x2 = x[i + 2 * step] - l20 * x0 - l21 * x1;
            double x3 = x[i + 3 * step] - l30 * x0 - l31 * x1 - l32 * x2;
            double x4 = x[i + 4 * step] - l40 * x0 - l41 * x1 - l42 * x2 - l43 * x3;
            double x5 = x[i + 5 * step] - l50 * x0 - l51 * x1 - l52 * x2 - l53 * x3 - l54 * x4;
            x[i + step] = x1;
            x[i + 2 * step] = x2;
            x[i + 3 * step] = x3;
            x[i + 4 * step] = x4;
            x[i + 5 * step] = x5;
        }
    }

    private void solveLastGroup(int group, double[] l, int at, int columns) {
        for (int j = 1; j < columns; j++) {
            for (int k = 0; k < j; k++) {
                double factor = l[at + j + k * WIDTH];
                for (int i = group; i < group + height; i++) {
                    packed[i + j * height] -= factor * packed[i + k * height];
                }
            }
        }
    }
}
