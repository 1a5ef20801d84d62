package io.sqp4j.core.linalg.kernel;

import static io.sqp4j.core.linalg.kernel.ScalarProduct.add;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * A band with an array for each column, for a JVM without the Vector API. The JIT compiler makes vector code of a loop
 * only if all its arrays have the same index, and only if it is short: two columns of C by three of A is about the most.
 */
final class ColumnBand extends Band {
    /** With fewer rows, the scalar ends of each loop cost more than its vector part saves. */
    static final int FEWEST_ROWS = 64;

    /** Six sums and three columns of this length stay in a first-level cache of 32 KiB. */
    private static final int MOST_ROWS = 384;

    private static final int WIDTH = Slivers.HEIGHT;

    /** With its header an array then fills whole cache lines, so that arrays made together are aligned alike. */
    private static final int LENGTH = MOST_ROWS + 6;

    private double[][] sums = {};
    private double[][] columns = {};
    private int top;
    private int rows;
    private int depth;

    @Override
    int mostRows(int depth) {
        return MOST_ROWS;
    }

    @Override
    void load(Block a, int top, int bottom) {
        this.top = top;
        rows = bottom - top;
        depth = a.columns;
        if (columns.length < depth) {
            double[][] arrays = new double[WIDTH + Math.max(depth, 2 * columns.length)][LENGTH];
            sums = Arrays.copyOf(arrays, WIDTH);
            columns = Arrays.copyOfRange(arrays, WIDTH, arrays.length);
        }
        for (int k = 0; k < depth; k++) {
            System.arraycopy(a.values, a.index(top, k), columns[k], 0, rows);
        }
    }

    @Override
    void subtract(Block c, Slivers b, int j, int first) {
        multiply(depth, b, j, first - top);
        for (int column = 0; column < Math.min(WIDTH, c.columns - j); column++) {
            subtractSum(c.values, c.index(top, j + column), sums[column], first - top, rows);
        }
    }

    @Override
    void solveTransposed(Slivers l, Block x) {
        for (int j = 0; j < depth; j += WIDTH) {
            multiply(j, l, j, 0);
            int triangle = l.start(j) + j * WIDTH;
            for (int column = 0; column < Math.min(WIDTH, depth - j); column++) {
                double[] solved = columns[j + column];
                Vectors.addScaled(-1, sums[column], solved, rows);
                for (int k = 0; k < column; k++) {
                    Vectors.addScaled(-l.values[triangle + column + k * WIDTH], columns[j + k], solved, rows);
                }
                System.arraycopy(solved, 0, x.values, x.index(top, j + column), rows);
            }
        }
    }

    /** Sets the sums, from a row on, to the product of the leading columns with the sliver at row j. */
    private void multiply(int terms, Slivers b, int j, int first) {
        for (double[] sum : sums) {
            Arrays.fill(sum, first, rows, 0);
        }
        int at = b.start(j);
        int k = 0;
        for (; k + 3 <= terms; k += 3) {
            for (int column = 0; column < WIDTH; column += 2) {
                addThreeToTwo(k, column, b.values, at + k * WIDTH + column, first, rows);
            }
        }
        for (; k < terms; k++) {
            for (int column = 0; column < WIDTH; column++) {
                addMultiple(sums[column], b.values[at + k * WIDTH + column], columns[k], first, rows);
            }
        }
    }

    private void addThreeToTwo(int k, int column, double[] b, int at, int first, int end) {
        double[] a0 = columns[k];
        double[] a1 = columns[k + 1];
        double[] a2 = columns[k + 2];
        double[] left = sums[column];
        double[] right = sums[column + 1];
        double p0 = b[at];
        double q0 = b[at + 1];
        double p1 = b[at + WIDTH];
        double q1 = b[at + WIDTH + 1];
        double p2 = b[at + 2 * WIDTH];
        double q2 = b[at + 2 * WIDTH + 1];
        for (int i = first; i < end; i++) {
            double x0 = a0[i];
            double x1 = a1[i];
            double x2 = a2[i];
            left[i] = add(add(add(left[i], x0, p0), x1, p1), x2, p2);
            right[i] = add(add(add(right[i], x0, q0), x1, q1), x2, q2);
        }
    }

    private static void addMultiple(double[] sum, double factor, double[] x, int first, int end) {
        for (int i = first; i < end; i++) {
            sum[i] = add(sum[i], x[i], factor);
        }
    }

    private static void subtractSum(double[] c, int at, double[] sum, int first, int end) {
        for (int i = first; i < end; i++) {
            c[at + i] -= sum[i];
        }
    }
}
