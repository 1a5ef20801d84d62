package io.sqp4j.core.linalg.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.sqp4j.Options;
import io.sqp4j.spi.DenseFactorization;
import java.lang.management.ManagementFactory;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DenseAllocationTest {
    private static final int LARGEST = 76;

    private final double[] source =
            new Random(1).doubles(LARGEST * LARGEST, -1, 1).toArray();
    private final double[] matrix = source.clone();
    private final double[] rightHandSide = new double[LARGEST];

    /** The least of several rounds, because the JVM itself allocates a little when it compiles a method. */
    @Test
    void smallMatricesOfChangingOrderAllocateNothingAfterFirstUse() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        try (DenseFactorization factorization = new JavaBackend().newFactorization(Options.defaults())) {
            for (int round = 0; round < 6; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                factorEveryOrder(factorization);
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
        }
        assertThat(least).isZero();
    }

    private void factorEveryOrder(DenseFactorization factorization) {
        for (int order = 2; order <= LARGEST; order++) {
            System.arraycopy(source, 0, matrix, 0, source.length);
            factorization.factor(matrix, order, order);
            factorization.solve(rightHandSide);
        }
    }
}
