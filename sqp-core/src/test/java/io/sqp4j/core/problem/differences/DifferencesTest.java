package io.sqp4j.core.problem.differences;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.EntryLayout;
import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DifferencesTest {
    private static double[] filled(int length, double value) {
        double[] values = new double[length];
        Arrays.fill(values, value);
        return values;
    }

    private static Differences ofOneVariable(ToDoubleFunction<double[]> formula, double lower, double upper) {
        SampledFunction function = (x, value) -> {
            assertThat(x[0]).isBetween(lower, upper);
            value[0] = formula.applyAsDouble(x);
            return Double.isFinite(value[0]);
        };
        return new Differences(
                new Coloring(SparseRows.diagonal(1)), function, new Lengths(filled(1, lower), filled(1, upper)));
    }

    @ParameterizedTest
    @CsvSource({"-9, 9", "1, 9", "-9, 1", "0.999999, 1.000001"})
    void centralDifferencesGainDigitsEvenAtABound(double lower, double upper) {
        Differences differences = ofOneVariable(x -> Math.exp(x[0]), lower, upper);
        double[] x = {1};
        double[] base = {Math.exp(1)};
        double[] slope = new double[1];
        differences.estimate(x, base, Accuracy.FORWARD, Differences.FORWARD_STEP, slope);
        assertThat(slope[0]).isCloseTo(Math.E, within(1e-7));
        differences.estimate(x, base, Accuracy.CENTRAL, Differences.CENTRAL_STEP, slope);
        assertThat(slope[0]).isCloseTo(Math.E, within(3e-9));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1e8, 1", "0, 1e4", "1e6, 1e3"})
    void theEstimatedErrorCoversTheTrueOne(double offset, double rate) {
        double[] slope = new double[1];
        double[] error = new double[1];
        ofOneVariable(x -> offset + Math.exp(rate * x[0]), -9, 9)
                .verify(new double[1], filled(1, offset + 1), 1e-8, slope, error);
        assertThat(slope[0]).isCloseTo(rate, within(2 * error[0]));
        assertThat(error[0]).isLessThan(1e-4 * rate);
    }

    @ParameterizedTest
    @ValueSource(doubles = {5.4e6, 1.7e9})
    void aStepThatIsLongerThanTheFunctionsFeaturesIsShortened(double origin) {
        double[] slope = new double[1];
        ofOneVariable(x -> -Math.exp(-Math.pow(x[0] - origin, 2)), 0, 1e10)
                .verify(filled(1, origin + 1), filled(1, -Math.exp(-1)), 1e-8, slope, new double[1]);
        assertThat(slope[0]).isCloseTo(2 / Math.E, within(1e-7));
    }

    @Test
    void goesToTheSideWhereTheFunctionIsDefined() {
        double[] slope = new double[1];
        assertThat(ofOneVariable(x -> x[0] > 0 ? Double.NaN : 3 * x[0], -9, 9)
                        .estimate(new double[1], new double[1], Accuracy.CENTRAL, Differences.CENTRAL_STEP, slope))
                .isTrue();
        assertThat(slope[0]).isCloseTo(3, within(1e-12));
    }

    @Test
    void aBandWithAFullRowTakesFourGradients() {
        int n = 200;
        int[] rows = new int[2 * n];
        int[] columns = new int[2 * n];
        Arrays.setAll(rows, k -> k / 2);
        Arrays.setAll(columns, k -> k % 2 == 0 ? 0 : Math.max(0, k / 2 - 1));
        SymmetricMatrix truth = new SymmetricMatrix(
                EntryLayout.ofHessian(Sparsity.of(rows, columns), n).newMatrix());
        Random random = new Random(3);
        Arrays.setAll(truth.lower.values, k -> random.nextGaussian());
        SampledFunction gradient = (x, values) -> {
            truth.multiply(x, values);
            return true;
        };
        SymmetricDifferences differences =
                new SymmetricDifferences(truth.lower, gradient, new Lengths(filled(n, -1), filled(n, 1)));
        double[] estimate = new double[truth.lower.values.length];
        differences.estimate(new double[n], new double[n], Differences.FORWARD_STEP, estimate);
        assertThat(differences.groupCount()).isEqualTo(4);
        assertThat(estimate).containsExactly(truth.lower.values, within(1e-10));
    }
}
