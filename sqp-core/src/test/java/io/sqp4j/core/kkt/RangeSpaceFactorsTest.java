package io.sqp4j.core.kkt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.run.Budget;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The dense factors of the whole matrix are the reference. */
class RangeSpaceFactorsTest {
    private static final int VARIABLES = 301;
    private static final int ROWS = 100;
    private static final int ORDER = VARIABLES + ROWS;
    private static final Options OPTIONS = Options.defaults().with("backend", "java");

    private final Random random = new Random(1);
    private final SparseRows hessian = SparseRows.diagonal(VARIABLES);
    private final double[] scale = random.doubles(ORDER, 0.5, 1).toArray();
    private final double[] added = new double[ORDER];

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.8})
    void solvesAsDenseFactorsDoWhateverIsLeftOutOrHasAPoorPivot(double fill) {
        SparseRows jacobian = jacobian(fill);
        assertThat(RangeSpaceFactors.suits(hessian, jacobian)).isTrue();
        try (KktFactors factors = rangeSpace(jacobian)) {
            assertSolves(factors, jacobian, j -> 1 + j);
            assertSolves(factors, jacobian, j -> j % 7 == 0 ? 0 : j % 50 == 1 ? -1e-3 : 2);
            for (int i = 3; i < ORDER; i += 9) {
                scale[i] = 0;
                added[i - 1] = i > VARIABLES ? -0.5 : 0.5;
            }
            assertSolves(factors, jacobian, j -> j % 7 == 0 ? 1e-9 : 2);
            assertSolves(factors, jacobian, j -> 1e-3);
            Arrays.fill(scale, VARIABLES, ORDER, 0);
            assertSolves(factors, jacobian, j -> 3);
        }
    }

    @Test
    void reportsWrongInertiaAndDependentRows() {
        SparseRows jacobian = jacobian(1);
        try (KktFactors factors = rangeSpace(jacobian)) {
            for (int negative : new int[] {ROWS - 10, VARIABLES}) {
                Arrays.setAll(hessian.values, j -> j < negative ? -10 : 1);
                assertThat(factors.factor(hessian, jacobian, scale, added)).isPositive();
            }
            Arrays.fill(hessian.values, 1);
            System.arraycopy(jacobian.values, 0, jacobian.values, jacobian.rowStart[ROWS - 1], VARIABLES);
            assertThat(factors.factor(hessian, jacobian, scale, added)).isEqualTo(KktFactors.SINGULAR);
        }
    }

    @Test
    void leavesSparseRowsAndCoupledVariablesToFronts() {
        assertThat(RangeSpaceFactors.suits(hessian, jacobian(0.3))).isFalse();
        hessian.column[5] = 4;
        assertThat(RangeSpaceFactors.suits(hessian, jacobian(1))).isFalse();
    }

    private void assertSolves(KktFactors factors, SparseRows jacobian, IntToDoubleFunction curvature) {
        Arrays.setAll(hessian.values, curvature);
        double[] expected = new double[ORDER];
        Arrays.setAll(expected, i -> scale[i] == 0 ? 0 : random.nextGaussian());
        double[] solution = expected.clone();
        try (KktFactors dense =
                new DenseKktFactors(ORDER, Backends.of(OPTIONS).chooseForOrder(ORDER), OPTIONS, new Budget())) {
            assertThat(dense.factor(hessian, jacobian, scale, added)).isZero();
            dense.solve(expected);
        }
        assertThat(factors.factor(hessian, jacobian, scale, added)).isZero();
        factors.solve(solution);
        double size = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
        assertThat(solution).containsExactly(expected, within(1e-11 * size));
    }

    private static KktFactors rangeSpace(SparseRows jacobian) {
        return new RangeSpaceFactors(jacobian, Backends.of(OPTIONS).chooseForOrder(ROWS), OPTIONS, new Budget());
    }

    private SparseRows jacobian(double fill) {
        int[] rowStart = new int[ROWS + 1];
        IntStream.Builder columns = IntStream.builder();
        for (int i = 0; i < ROWS; i++) {
            int[] row = IntStream.range(0, VARIABLES)
                    .filter(j -> random.nextDouble() < fill)
                    .toArray();
            Arrays.stream(row).forEach(columns);
            rowStart[i + 1] = rowStart[i] + row.length;
        }
        SparseRows jacobian =
                new SparseRows(VARIABLES, rowStart, columns.build().toArray());
        Arrays.setAll(jacobian.values, k -> random.nextDouble(-1, 1));
        return jacobian;
    }
}
