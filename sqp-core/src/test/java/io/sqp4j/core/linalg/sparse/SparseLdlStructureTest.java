package io.sqp4j.core.linalg.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shapes of matrix on which a careless sparse solver turns dense or wrong. */
class SparseLdlStructureTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5})
    void shiftedMeshHasTheInertiaOfItsKnownSpectrum(int threads) {
        int side = 20;
        double shift = 2.345;
        int negative = 0;
        for (int mode = 0; mode < side * side * side; mode++) {
            double eigenvalue = 6 - shift;
            for (int wave : new int[] {mode % side, mode / side % side, mode / side / side}) {
                eigenvalue -= 2 * Math.cos(Math.PI * (wave + 1) / (side + 1));
            }
            negative += eigenvalue < 0 ? 1 : 0;
        }
        var matrix = TestMatrix.mesh(side, side, side, shift);
        // The best mapping for five threads has only four subtrees.
        assertThat(Schedule.of(matrix.analyse(), threads).branches).hasSize(threads == 1 ? 0 : Math.min(threads, 4));
        try (SparseLdl solver = matrix.solver(threads)) {
            double[] first = matrix.solution(solver);
            assertSolved(matrix, solver, negative);
            assertThat(solver.factor(matrix.values, negative - 1)).isFalse();
            assertThat(solver.factor(matrix.values, 3)).isFalse();
            assertThat(matrix.solution(solver)).isEqualTo(first);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1000, Integer.MAX_VALUE})
    void aHugeThreadCountBuildsOnlyTheWorkspacesThatPay(int threads) {
        var matrix = TestMatrix.mesh(20, 20, 20, 0);
        assertThat(Schedule.of(matrix.analyse(), threads).branches).hasSizeBetween(2, 16);
        try (SparseLdl solver = matrix.solver(threads)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            assertSolved(matrix, solver, 0);
        }
    }

    @Test
    void noThreadGetsAWorkspaceWithoutASubtree() {
        int block = 600;
        var matrix = new TestMatrix(2 * block, 0);
        for (int row = 0; row < 2 * block; row++) {
            for (int column = row / block * block; column <= row; column++) {
                matrix.set(row, column, row == column ? block : 0.5);
            }
        }
        assertThat(Schedule.of(matrix.pack().analyse(), 3).branches).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 6})
    void aBandIsCutSoThatEachThreadFactorsAndSolvesAPiece(int threads) {
        var matrix = TestMatrix.mesh(3, 3, 3000, 0).asEquations();
        Schedule schedule = Schedule.of(matrix.analyse(threads), threads);
        assertThat(schedule.branches).hasSize(threads);
        assertThat(schedule.top.work).isLessThan(0.2 * matrix.analyse().work());
        assertThat(ParallelSolve.pays(schedule, matrix.order)).isTrue();
        try (SparseLdl solver = matrix.solver(threads)) {
            double[] first = matrix.solution(solver);
            assertSolved(matrix, solver, matrix.order / 2);
            solver.resetPivoting();
            assertThat(matrix.solution(solver)).isEqualTo(first);
        }
    }

    @Test
    void theAnalysisOrderDelaysNothingAndRefinementMendsItsPivots() {
        var matrix = TestMatrix.mesh(12, 12, 1, 0).asEquations();
        try (SparseLdl solver = matrix.solver(1)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            long withDelays = factorEntries(solver);

            assertThat(solver.factorInOrder(matrix.values, 1e-8, matrix.order / 2))
                    .isTrue();

            assertThat(factorEntries(solver)).isLessThan(withDelays);
            assertThat(solver.negativeEigenvalues()).isEqualTo(matrix.order / 2);
            assertThat(matrix.residual(solver, 4)).isLessThan(1e-9);
        }
    }

    @Test
    void longChainStaysLinear() {
        int steps = 30_000;
        var matrix = new TestMatrix(2 * steps, steps);
        for (int step = 0; step < steps; step++) {
            int row = 2 * steps + step;
            matrix.set(2 * step + 1, 2 * step + 1, step % 3 == 0 ? 1e12 : 1e-5);
            matrix.set(row, row, -1e-10);
            matrix.set(row, 2 * step, 1);
            matrix.set(row, 2 * step + 1, 0.01);
            if (step > 0) {
                matrix.set(row, 2 * step - 2, -0.999);
            }
        }
        assertSolvedWithin(matrix.pack(), 8L * matrix.order);
    }

    @Test
    void thousandsOfActiveRowsOnTwoVariablesAreNotAllDelayed() {
        int m = 10_000;
        var matrix = new TestMatrix(2, m);
        for (int row = 2; row < 2 + m; row++) {
            matrix.set(row, 0, Math.cos(row));
            matrix.set(row, 1, Math.sin(row));
            matrix.set(row, row, -1e-9);
        }
        assertSolvedWithin(matrix.pack(), 8L * matrix.order);
    }

    @Test
    void chainOfWeakPivotsBesideADenseColumnIsNotAllDelayed() {
        int m = 4000;
        var matrix = new TestMatrix(m + 2, m);
        matrix.set(m + 1, m + 1, 1);
        matrix.set(m, m, 1e9);
        for (int i = 0; i < m; i++) {
            int row = m + 2 + i;
            matrix.set(i, i, 1e9);
            matrix.set(row, i, 1);
            matrix.set(row, i + 1, -0.5);
            matrix.set(row, m + 1, 1 + Math.sin(i) / 2);
            matrix.set(row, row, -1e-10);
        }
        assertSolvedWithin(matrix.pack(), 20L * matrix.order);
    }

    @Test
    void linearProgramWithOneDenseRowIsSingularWithoutTurningDense() {
        int n = 5000;
        var matrix = new TestMatrix(n, 1);
        for (int column = 0; column < n; column++) {
            matrix.set(n, column, 1);
        }
        try (SparseLdl solver = matrix.pack().solver(1)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            assertThat(solver.negativeEigenvalues()).isEqualTo(1);
            assertThat(solver.zeroEigenvalues()).isEqualTo(n - 1);
            assertThat(factorEntries(solver)).isLessThan(10L * n);
        }
    }

    @Test
    void variablesUnderManyDenseRowsShareFronts() {
        var random = new Random(1);
        var matrix = new TestMatrix(600, 200);
        for (int column = 0; column < 600; column++) {
            matrix.set(column, column, 1 + random.nextDouble());
            for (int row = 600; row < 800; row++) {
                matrix.set(row, column, random.nextDouble(-1, 1));
            }
        }
        assertThat(matrix.pack().analyse().tree.frontCount).isLessThan(30);
        assertSolvedWithin(matrix, 200_000);
    }

    @Test
    void equationsOnAMeshAreReorderedInPairsUntilReset() {
        var matrix = TestMatrix.mesh(12, 12, 12, 0).asEquations();
        try (SparseLdl solver = matrix.solver(2)) {
            double[] first = matrix.solution(solver);
            long delayed = factorEntries(solver);
            for (int repeat = 0; repeat < 3; repeat++) {
                solver.factor(matrix.values, Integer.MAX_VALUE);
            }
            assertThat(factorEntries(solver)).isLessThan(2 * delayed / 3);
            assertSolved(matrix, solver, matrix.primalCount);
            solver.tightenPivoting();
            solver.resetPivoting();
            assertThat(matrix.solution(solver)).isEqualTo(first);
        }
    }

    private static void assertSolvedWithin(TestMatrix matrix, long mostEntries) {
        try (SparseLdl solver = matrix.solver(1)) {
            solver.factor(matrix.values, Integer.MAX_VALUE);
            assertSolved(matrix, solver, matrix.order - matrix.primalCount);
            assertThat(factorEntries(solver)).isLessThan(mostEntries);
        }
    }

    private static void assertSolved(TestMatrix matrix, SparseLdl solver, int negative) {
        assertThat(solver.negativeEigenvalues()).isEqualTo(negative);
        assertThat(solver.zeroEigenvalues()).isZero();
        assertThat(matrix.residual(solver, 2)).isLessThan(1e-11);
    }

    /** Returns the number of entries in the last factor, which delayed pivots raise above the analysis's figure. */
    private static long factorEntries(SparseLdl solver) {
        return solver.factors.analysis.order
                + Arrays.stream(solver.factors.parts)
                        .mapToLong(part -> part.lower.valueEnd)
                        .sum();
    }
}
