package io.sqp4j.core.linalg.kernel;

/**
 * The innermost product in scalar code: four rows by three columns, whose twelve sums stay in registers. With fused
 * multiply-adds it rounds exactly as the vector code does, so the two can take turns.
 */
final class ScalarProduct {
    static final int ROWS = 4;
    private static final int COLUMNS = 3;

    /** Without the instruction, {@link Math#fma} works in BigDecimal, a thousand times slower. */
    static final boolean FUSED = hasFusedMultiplyAdd();

    /** The instruction takes well under a tenth of this, and the emulation of the trial's 2000-digit sum far more. */
    private static final long SLOWEST_FUSED_NANOS = 4_000;

    /** One quick trial is proof, so the answer could be wrong only if the thread were interrupted in every one. */
    private static final int TRIALS = 20;

    private ScalarProduct() {}

    /** The JVM's own flag is only to be had through JMX, which is optional and slow to start. */
    private static boolean hasFusedMultiplyAdd() {
        for (int trial = 0; trial < TRIALS; trial++) {
            long start = System.nanoTime();
            double sum = Math.fma(Double.MIN_NORMAL, Double.MIN_NORMAL, Double.MAX_VALUE);
            if (System.nanoTime() - start < SLOWEST_FUSED_NANOS && sum > 0) {
                return true;
            }
        }
        return false;
    }

    /** Returns sum + x y, rounded as the vector code rounds it where that can run. */
    static double add(double sum, double x, double y) {
        return FUSED ? Math.fma(x, y, sum) : sum + x * y;
    }

    /** Subtracts from a block of C the product of two slivers, packed as {@link SliverBand} says. */
    static void subtract(int depth, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt, int stride) {
        for (int j = 0; j < Slivers.HEIGHT; j += COLUMNS) {
            subtractThree(depth, a, aAt, b, bAt + j, c, cAt + j * stride, stride);
        }
    }

    private static void subtractThree(
            int depth, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt, int stride) {
        double c00 = 0;
        double c10 = 0;
        double c20 = 0;
        double c30 = 0;
        double c01 = 0;
        double c11 = 0;
        double c21 = 0;
        double c31 = 0;
        double c02 = 0;
        double c12 = 0;
        double c22 = 0;
        double c32 = 0;
        for (int k = 0; k < depth; k++) {
            double b0 = b[bAt + k * Slivers.HEIGHT];
            double b1 = b[bAt + k * Slivers.HEIGHT + 1];
            double b2 = b[bAt + k * Slivers.HEIGHT + 2];
            double entry = a[aAt + k * ROWS];
            c00 = add(c00, entry, b0);
            c01 = add(c01, entry, b1);
            c02 = add(c02, entry, b2);
            entry = a[aAt + k * ROWS + 1];
            c10 = add(c10, entry, b0);
            c11 = add(c11, entry, b1);
            c12 = add(c12, entry, b2);
            entry = a[aAt + k * ROWS + 2];
            c20 = add(c20, entry, b0);
            c21 = add(c21, entry, b1);
            c22 = add(c22, entry, b2);
            entry = a[aAt + k * ROWS + 3];
            c30 = add(c30, entry, b0);
            c31 = add(c31, entry, b1);
            c32 = add(c32, entry, b2);
        }
        subtractColumn(c, cAt, c00, c10, c20, c30);
        subtractColumn(c, cAt + stride, c01, c11, c21, c31);
        subtractColumn(c, cAt + 2 * stride, c02, c12, c22, c32);
    }

    private static void subtractColumn(double[] c, int at, double first, double second, double third, double fourth) {
        c[at] -= first;
        c[at + 1] -= second;
        c[at + 2] -= third;
        c[at + 3] -= fourth;
    }
}
