package io.sqp4j.core.linalg.kernel;

import java.util.Arrays;

/**
 * Finds where in an array a cache line begins. A vector that straddles two lines costs the innermost product a tenth of
 * its speed, and Java neither aligns an array nor tells its address. So each offset is timed. A wrong answer, or a
 * collection that moves the array, costs that tenth and changes no result.
 */
final class Alignment {
    /** The doubles in a cache line. */
    static final int LINE = 8;

    /** Together they take far longer than reading the clock. */
    private static final int CALLS = 16;

    /** The least of so many timings is seldom disturbed. */
    private static final int ROUNDS = 3;

    private Alignment() {}

    /** Returns the offset below {@link #LINE} at which vectors are fastest, and overwrites the start of the array. */
    static int offsetIn(double[] array) {
        int rows = VectorSupport.rows();
        Arrays.fill(array, 0, rows * Slivers.HEIGHT + LINE, 0);
        int best = 0;
        long least = Long.MAX_VALUE;
        for (int trial = 0; trial < ROUNDS * LINE; trial++) {
            int offset = trial % LINE;
            long start = System.nanoTime();
            for (int call = 0; call < CALLS; call++) {
                // At depth 1 nearly all the work is loads and stores.
                VectorSupport.subtract(1, array, offset, array, offset, array, offset, rows);
            }
            long taken = System.nanoTime() - start;
            if (taken < least) {
                least = taken;
                best = offset;
            }
        }
        return best;
    }
}
