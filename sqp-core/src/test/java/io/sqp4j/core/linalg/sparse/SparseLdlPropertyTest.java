package io.sqp4j.core.linalg.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SparseLdlPropertyTest {
    /** The signs of smaller eigenvalues are in doubt in the reference too. */
    private static final double DOUBTFUL = 1e-13;
    /** By pivoting level, the unit round-off times the growth that the threshold allows, down to that doubt. */
    private static final double[] RESOLUTIONS = {1e-10, 1e-12, 2 * DOUBTFUL, DOUBTFUL};

    @Property(tries = 400, seed = "1")
    void inertiaAndResidualsOfInteriorPointMatrices(@ForAll long seed) {
        TestMatrix matrix = randomKkt(new Random(seed));
        double[] eigenvalues = JacobiEigenvalues.ofScaled(matrix.dense());
        double[] given = matrix.values.clone();
        try (SparseLdl solver = matrix.solver(1)) {
            for (double resolution : RESOLUTIONS) {
                int negative = countBelow(eigenvalues, -resolution);
                int doubtful = countBelow(eigenvalues, resolution) - negative;
                solver.factor(matrix.values, Integer.MAX_VALUE);
                assertThat(solver.negativeEigenvalues()).isBetween(negative, negative + doubtful);
                assertThat(solver.zeroEigenvalues()).isLessThanOrEqualTo(doubtful);
                if (doubtful == 0) {
                    assertThat(matrix.residual(solver, 3)).isLessThan(1e-10);
                }
                assertThat(solver.tightenPivoting()).isEqualTo(resolution > DOUBTFUL);
            }
        }
        assertThat(matrix.values).isEqualTo(given);
    }

    @Property(tries = 300, seed = "2")
    void givesUpJustWhenThereAreTooManyNegativeEigenvalues(@ForAll long seed) {
        TestMatrix matrix = randomKkt(new Random(seed));
        try (SparseLdl solver = matrix.solver(1)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            int negative = solver.negativeEigenvalues();
            if (solver.zeroEigenvalues() == 0) {
                assertThat(solver.factor(matrix.values, negative - 1)).isFalse();
                assertThat(solver.negativeEigenvalues()).isEqualTo(negative);
                assertThat(solver.factor(matrix.values, negative)).isTrue();
                assertThat(solver.negativeEigenvalues()).isEqualTo(negative);
            }
        }
    }

    @Property(tries = 150, seed = "3")
    void matricesWithoutADiagonalNeedBlockPivots(@ForAll long seed) {
        var random = new Random(seed);
        var matrix = new TestMatrix(1 + random.nextInt(70), 0);
        for (int edge = random.nextInt(6 * matrix.order); edge > 0; edge--) {
            int row = random.nextInt(matrix.order);
            int column = random.nextInt(matrix.order);
            matrix.set(row, column, row == column ? 0 : 1 + random.nextDouble());
        }
        double[] eigenvalues = JacobiEigenvalues.ofScaled(matrix.pack().dense());
        int negative = countBelow(eigenvalues, -DOUBTFUL);
        try (SparseLdl solver = matrix.solver(1)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            assertThat(solver.negativeEigenvalues()).isEqualTo(negative);
            assertThat(solver.zeroEigenvalues()).isEqualTo(countBelow(eigenvalues, DOUBTFUL) - negative);
            assertThat(matrix.residual(solver, 1)).isLessThan(1e-10);
        }
    }

    private static int countBelow(double[] values, double limit) {
        return (int) Arrays.stream(values).filter(value -> value < limit).count();
    }

    /** Indefinite or absent curvature, barrier terms of any size, and equality, inequality and repeated rows. */
    static TestMatrix randomKkt(Random random) {
        int n = 1 + random.nextInt(45);
        int m = random.nextInt(45);
        var matrix = new TestMatrix(n, m);
        boolean isLinear = random.nextInt(4) == 0;
        for (int j = 0; j < n; j++) {
            double barrier = random.nextBoolean() ? 0 : Math.pow(10, random.nextDouble(-10, 16));
            matrix.set(j, j, barrier + (isLinear || random.nextInt(3) == 0 ? 0 : random.nextGaussian()));
            if (!isLinear && j > 0 && random.nextBoolean()) {
                matrix.set(j, random.nextInt(j), random.nextGaussian());
            }
        }
        long rowSeed = random.nextLong();
        for (int i = n; i < n + m; i++) {
            rowSeed = random.nextInt(8) == 0 ? rowSeed : random.nextLong();
            var row = new Random(rowSeed);
            for (int entry = row.nextInt(12) == 0 ? 2 * n : 1 + row.nextInt(4); entry > 0; entry--) {
                matrix.set(i, row.nextInt(n), row.nextInt(10) == 0 ? 0 : row.nextDouble(-1, 1));
            }
            matrix.set(i, i, random.nextBoolean() ? -1e-9 : -Math.pow(10, random.nextDouble(-12, 16)));
        }
        return matrix.pack();
    }
}
