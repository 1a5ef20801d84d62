package io.sqp4j.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SplineTest {
    private static final double[] X = {-1, -0.7, 0.1, 0.2, 1.5, 2, 4};
    private static final double[] Y = {0, 1, 1.5, 3, 3.25};

    private final Model model = new Model();
    private final Random random = new Random(1);

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 5, 7})
    void aCurveReproducesThePolynomialThatItsKnotsDecide(int count) {
        DoubleUnaryOperator polynomial = t -> 1 + t * (-2 + t * ((count > 2 ? 3 : 0) + t * (count > 3 ? 0.5 : 0)));
        double[] knots = Arrays.copyOf(X, count);
        Spline curve = Spline.of(knots, Arrays.stream(knots).map(polynomial).toArray());
        for (double t : random.doubles(20, knots[0], knots[count - 1]).toArray()) {
            assertThat(curve.evaluate(t)).isCloseTo(polynomial.applyAsDouble(t), within(1e-12));
        }
    }

    @Test
    void aCurveMeetsItsValuesWithTwoContinuousDerivativesAndGoesOnAlongItsTangent() {
        double[] values = random.doubles(X.length).toArray();
        model.minimize(Spline.of(X, values).apply(model.variable("t")));
        ModelProblem problem = model.compile().newProblem();
        for (int i = 1; i < X.length - 1; i++) {
            Evaluation before = new Evaluation(problem, Math.nextDown(X[i]));
            assertThat(before.objective).isCloseTo(values[i], within(1e-13));
            before.assertSameAs(new Evaluation(problem, X[i]));
            Evaluation.assertDerivativesMatchDifferences(problem, X[i] + 0.05);
        }
        for (double end : new double[] {-1, 4}) {
            Evaluation last = new Evaluation(problem, end);
            Evaluation beyond = new Evaluation(problem, 2 * end);
            assertThat(beyond.objective).isCloseTo(last.objective + end * last.gradient[0], within(1e-12));
            Evaluation.assertDerivativesMatchDifferences(problem, 2 * end);
        }
    }

    @Test
    void aSurfaceReproducesABicubic() {
        double[][] table = new double[X.length][];
        Arrays.setAll(table, i -> Arrays.stream(Y).map(y -> bicubic(X[i], y)).toArray());
        Spline surface = Spline.of(X, Y, table);
        table[1][1] = Double.NaN;
        for (int k = 0; k < 30; k++) {
            double x = random.nextDouble(-1, 4);
            double y = random.nextDouble(0, 3.25);
            assertThat(surface.evaluate(x, y)).isCloseTo(bicubic(x, y), within(1e-10));
        }
    }

    @Test
    void aSurfacesDerivativesMatchDifferencesInsideAndOutside() {
        double[][] table = new double[X.length][];
        Arrays.setAll(table, i -> random.doubles(Y.length).toArray());
        Variable[] v = model.variables("v", 2);
        model.minimize(Spline.of(X, Y, table).apply(v));
        ModelProblem problem = model.compile().newProblem();
        assertThat(problem.objective(new double[] {X[4], Y[2]})).isCloseTo(table[4][2], within(1e-14));
        assertThat(problem.objective(new double[] {Double.NaN, 1})).isNaN();
        for (int k = 0; k < 40; k++) {
            Evaluation.assertDerivativesMatchDifferences(problem, random.nextDouble(-3, 6), random.nextDouble(-2, 5));
        }
    }

    @Test
    void faultyTablesAreRefused() {
        assertRefused(() -> Spline.of(new double[1], new double[1]), "at least 2 knots, but x has 1");
        assertRefused(() -> Spline.of(new double[] {0, 1, 1}, new double[3]), "x[2] is 1.0 after 1.0");
        assertRefused(() -> Spline.of(new double[] {0, Double.NaN}, new double[2]), "x[1] is NaN");
        assertRefused(() -> Spline.of(X, Y), "7 knots, but values has length 5");
        assertRefused(() -> Spline.of(X, Y, new double[5][7]), "7 knots, but values has length 5");
        assertRefused(() -> Spline.of(X, Y, new double[7][4]), "values[0] has length 4");
        assertRefused(() -> Spline.of(new double[] {0, 1}, new double[] {0, 1 / 0.0}), "values[1] is Infinity");
        assertRefused(() -> Spline.of(X, X).evaluate(1, 2), "must be 1, but is 2");
    }

    private static double bicubic(double x, double y) {
        return x * x * x * y * y * y - 2 * x * y * y + x * x + y;
    }

    @Test
    void aTableTooLargeForTheHeapIsRefusedWithItsSize() {
        double[] knots = new double[1 << 18];
        Arrays.setAll(knots, i -> i);
        double[][] table = new double[knots.length][];
        Arrays.fill(table, knots);
        assertRefused(() -> Spline.of(knots, knots, table), "68719476736 values needs about 2097152 MiB");
    }

    private static void assertRefused(ThrowingCallable call, String cause) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(cause);
    }
}
