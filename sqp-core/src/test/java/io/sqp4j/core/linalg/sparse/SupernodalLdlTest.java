package io.sqp4j.core.linalg.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.FillReducingOrder;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.linalg.supernodal.SupernodalLdl;
import io.sqp4j.core.run.Budget;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SupernodalLdlTest {
    /** A factorisation with the matrix written into it. */
    private record Loaded(SupernodalLdl ldl, TestMatrix matrix) {
        static Loaded of(TestMatrix matrix, int threads) {
            int[] slots = new int[matrix.values.length];
            var ldl = new SupernodalLdl(
                    orderOf(matrix, threads),
                    matrix.primalCount,
                    matrix.columnStart,
                    matrix.rowIndex,
                    slots,
                    threads,
                    new Budget());
            for (int entry = 0; entry < slots.length; entry++) {
                ldl.values[slots[entry]] = matrix.values[entry];
            }
            return new Loaded(ldl, matrix);
        }

        double error(int refinements) {
            double[] wanted = matrix.randomVector();
            double[] error = wanted.clone();
            for (int pass = 0; pass <= refinements; pass++) {
                double[] correction = matrix.times(error);
                ldl.solve(correction);
                Vectors.addScaled(-1, correction, error);
            }
            return Vectors.maxAbs(error);
        }
    }

    private static EliminationTree orderOf(TestMatrix matrix, int threads) {
        return FillReducingOrder.of(
                matrix.order, matrix.columnStart, matrix.rowIndex, threads, new WorkMeter(new Budget()));
    }

    /** A quasi-definite matrix whose entries lie within a band of each row's own place. */
    private static TestMatrix random(int variables, int rows, int band, int entriesPerRow, long seed) {
        var random = new Random(seed);
        var matrix = new TestMatrix(variables, rows);
        for (int i = 0; i < matrix.order; i++) {
            int centre = i < variables ? i : (int) ((long) (i - variables) * variables / rows);
            for (int k = random.nextInt(entriesPerRow + 1); k > 0; k--) {
                matrix.set(
                        i,
                        Math.max(0, centre - random.nextInt(band)),
                        random.nextDouble(-1, 1) / (i < variables ? 4 * band : 1));
            }
            matrix.set(i, i, i < variables ? 1 + random.nextDouble() : -0.1);
        }
        return matrix.pack();
    }

    @Test
    void solvesQuasiDefiniteMatricesOfManyShapesWithoutRefinement() {
        for (int seed = 0; seed < 200; seed++) {
            int rows = seed % 37;
            var loaded = Loaded.of(random(1 + seed, rows, 1 + seed % 23, seed % 7, seed), 1);
            assertThat(loaded.ldl.factor(1e-11)).as("seed %d", seed).isEqualTo(rows);
            assertThat(loaded.error(0)).as("seed %d", seed).isLessThan(1e-12);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5})
    void threadsCutABandAndRepeatTheirBits(int threads) {
        var matrix = random(60_000, 40_000, 9, 6, 1);
        double[][] solutions = new double[2][];
        for (int run = 0; run < 2; run++) {
            var loaded = Loaded.of(matrix, threads);
            assertThat(loaded.ldl.factor(1e-11)).isEqualTo(40_000);
            assertThat(loaded.error(0)).isLessThan(1e-11);
            solutions[run] = matrix.randomVector();
            loaded.ldl.solve(solutions[run]);
        }
        assertThat(solutions[0]).isEqualTo(solutions[1]);
        // Only the branches' copies of the top make the storage differ.
        assertThat(Loaded.of(matrix, threads).ldl.values.length).isNotEqualTo(Loaded.of(matrix, 1).ldl.values.length);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void wideSupernodesSolveAsAccuratelyAsNarrowOnes(int threads) {
        for (int seed = 0; seed < 30; seed++) {
            int rows = 11 * seed;
            var loaded = Loaded.of(random(150 + 31 * seed, rows, 30 + 13 * seed, 8 + seed % 9, seed), threads);
            assertThat(loaded.ldl.factor(1e-11)).as("seed %d", seed).isEqualTo(rows);
            assertThat(loaded.error(0)).as("seed %d", seed).isLessThan(1e-11);
        }
    }

    /** The least eigenvalue of this cube is 6 - 6 cos(π / 13) = 0.174, and only the last columns show its sign. */
    @Test
    void wideSupernodesCountTheirPivots() {
        assertThat(Loaded.of(TestMatrix.mesh(12, 12, 12, 0.17), 1).ldl.factor(1e-11))
                .isZero();
        assertThat(Loaded.of(TestMatrix.mesh(12, 12, 12, 0.18), 1).ldl.factor(1e-11))
                .isPositive();
    }

    @Test
    void refinementMendsRaisedPivots() {
        var matrix = TestMatrix.mesh(12, 12, 1, 0).asEquations();
        var loaded = Loaded.of(matrix, 1);
        assertThat(loaded.ldl.factor(1e-7)).isEqualTo(matrix.order / 2);
        assertThat(loaded.error(0)).isGreaterThan(1e-10);
        assertThat(loaded.error(4)).isLessThan(1e-12);
    }

    @Test
    void reportsASurplusOfNegativeEigenvalues() {
        assertThat(Loaded.of(TestMatrix.mesh(30, 30, 1, 1.9), 1).ldl.factor(1e-11))
                .isZero();
        assertThat(Loaded.of(TestMatrix.mesh(30, 30, 1, 2.1), 1).ldl.factor(1e-11))
                .isPositive();
    }

    @Test
    void leavesLargeFrontsToTheMultifrontalMethod() {
        assertThat(SupernodalLdl.suits(orderOf(TestMatrix.mesh(200, 5, 1, 0), 1)))
                .isTrue();
        assertThat(SupernodalLdl.suits(orderOf(TestMatrix.mesh(24, 24, 24, 0), 1)))
                .isFalse();
    }
}
