package io.sqp4j.model;

import static io.sqp4j.model.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.spi.support.ModelAccess;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The derivatives of a user's function that has none. */
class DifferencesTest {
    /** What happens to a function's value before it is returned. */
    enum Output {
        CLEAN,
        FLOAT,
        SIX_DIGITS,
        THREE_DECIMALS,
        FAINT_NOISE,
        LOUD_NOISE;

        double of(double exact, double[] arguments) {
            double noise = new SplittableRandom(Arrays.hashCode(arguments)).nextDouble(-1, 1);
            return switch (this) {
                case CLEAN -> exact;
                case FLOAT -> (float) exact;
                case SIX_DIGITS ->
                    Double.isFinite(exact)
                            ? new BigDecimal(exact).round(new MathContext(6)).doubleValue()
                            : exact;
                case THREE_DECIMALS -> Math.rint(1000 * exact) / 1000;
                case FAINT_NOISE -> exact + 1e-10 * noise;
                case LOUD_NOISE -> exact + 1e-3 * noise;
            };
        }
    }

    private record Curve(DoubleUnaryOperator value, DoubleUnaryOperator slope, DoubleUnaryOperator curvature) {}

    private static final Curve[] CURVES = {
        new Curve(u -> Math.exp(u) - 2 * u, u -> Math.exp(u) - 2, Math::exp),
        new Curve(Math::sin, Math::cos, u -> -Math.sin(u)),
        new Curve(u -> -Math.exp(-u * u), u -> 2 * u * Math.exp(-u * u), u -> (2 - 4 * u * u) * Math.exp(-u * u)),
        new Curve(u -> Math.log(u + 2), u -> 1 / (u + 2), u -> -1 / (u + 2) / (u + 2)),
        new Curve(u -> u * u + Math.sin(u), u -> 2 * u + Math.cos(u), u -> 2 - Math.sin(u))
    };

    /** Origins and units. */
    private static final double[][] FRAMES = {
        {0, 1}, {1e5, 1}, {5.4e6, 1}, {1.7e9, 1}, {0, 1e-6}, {0, 1e-12}, {0, 1e6}, {3e12, 1e12}
    };

    /** Digits beyond these are not worth more calls. */
    private static final double SLOPE_FLOOR = 1e-9;

    private static final double CURVATURE_FLOOR = 1e-4;

    @ParameterizedTest
    @EnumSource
    void differencesRivalTheBestFixedStepAtAnyOriginAndInAnyUnit(Output output) {
        double[] points = new SplittableRandom(1).doubles(20, -1, 1.5).toArray();
        for (Curve curve : CURVES) {
            double[] best = errorsOfBestFixedSteps(curve, output, points);
            for (double[] frame : FRAMES) {
                for (boolean inOneSolve : new boolean[] {false, true}) {
                    double[] errors = errors(curve, output, points, frame[0], frame[1], inOneSolve);
                    String name = Arrays.asList(CURVES).indexOf(curve) + Arrays.toString(frame) + inOneSolve;
                    assertThat(errors[0]).as(name).isLessThan(2 * best[0] + SLOPE_FLOOR);
                    assertThat(errors[1]).as(name).isLessThan(3 * best[1] + CURVATURE_FLOOR);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"CLEAN, 1e-5", "FLOAT, 2e-3", "THREE_DECIMALS, 0.1", "FAINT_NOISE, 1e-4", "LOUD_NOISE, 0.1"})
    void eachArgumentHasItsOwnStepInAMixedDerivative(Output output, double tolerance) {
        UserFunction f = UserFunction.of("f", 2, a -> output.of(Math.exp(a[0] - 5.4e6) * Math.sin(a[1] / 1e-9), a));
        double[][] hessian = new Evaluation(problemOf(f, 2), 5.4e6, 0.5e-9).hessian;
        assertThat(new double[] {hessian[0][0], hessian[0][1] * 1e-9, hessian[1][1] * 1e-18})
                .containsExactly(new double[] {Math.sin(0.5), Math.cos(0.5), -Math.sin(0.5)}, within(tolerance));
    }

    @ParameterizedTest
    @CsvSource({"CLEAN, 1e-8", "FLOAT, 1e-4", "THREE_DECIMALS, 0.02"})
    void aGivenGradientIsDifferencedInTheSameWay(Output output, double tolerance) {
        UserFunction f = UserFunction.of("f", 2, a -> Math.exp(a[0] - 1.7e9) * a[1])
                .withGradient((a, gradient) -> {
                    gradient[0] = output.of(Math.exp(a[0] - 1.7e9) * a[1], a);
                    gradient[1] = output.of(Math.exp(a[0] - 1.7e9), a);
                });
        double[][] hessian = new Evaluation(problemOf(f, 2), 1.7e9, 0.7).hessian;
        assertThat(new double[] {hessian[0][0], hessian[0][1], hessian[1][1]})
                .containsExactly(new double[] {0.7, 1, 0}, within(tolerance));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-7, 1e-3, 1, 1e4})
    void aStaircaseHasASlopeOnItsTreadsAndAtItsEdges(double tread) {
        ModelProblem problem = problemOf(UserFunction.of("f", 1, a -> tread * Math.floor(a[0] / tread)), 1);
        for (double steps : new double[] {0, 1e-9, 0.5, 0.999999, 1, -7, 1234.3}) {
            assertThat(new Evaluation(problem, steps * tread).gradient[0])
                    .as("at %g", steps)
                    .isCloseTo(1, within(0.01));
        }
    }

    @Test
    void whatIsTrulyConstantHasNoSlope() {
        UserFunction.Value[] functions = {
            a -> 3,
            a -> Math.pow(Math.max(0, a[0] - 1), 2),
            a -> 5 + Math.max(0, Math.abs(a[0]) - 1),
            a -> a[0] > 1 ? 1000 : 2,
            a -> a[0] > 1 ? Double.NaN : 2
        };
        for (UserFunction.Value function : functions) {
            Evaluation at = new Evaluation(problemOf(UserFunction.of("f", 1, function), 1), 0.3);
            assertThat(new double[] {at.gradient[0], at.hessian[0][0]}).containsOnly(new double[] {0}, within(0.0));
        }
    }

    @Test
    void aKinkNearbyIsNotTakenForNoise() {
        ModelProblem problem = problemOf(UserFunction.of("f", 1, a -> 1 + Math.abs(a[0] - 2) + a[0] / 4), 1);
        for (double distance = 1e-3; distance > 1e-9; distance /= 3) {
            assertThat(new Evaluation(problem, 2 - distance).gradient[0])
                    .as("at %g", distance)
                    .isCloseTo(-0.75, within(1e-3));
        }
    }

    @Test
    void anArgumentThatGainsAnEffectGainsASlope() {
        ModelProblem problem = problemOf(UserFunction.of("f", 2, a -> a[0] * Math.sin(a[1])), 2);
        claim(problem);
        assertThat(new Evaluation(problem, 0, 1).gradient[1]).isZero();
        assertThat(new Evaluation(problem, 2, 1).gradient[1]).isCloseTo(2 * Math.cos(1), within(1e-9));
    }

    @Test
    void noiseThatShrinksWithTheValueIsMeasuredAgain() {
        ModelProblem problem = problemOf(UserFunction.of("f", 1, a -> (float) (Math.exp(a[0]) + a[0] * a[0])), 1);
        claim(problem);
        for (double x = 30; x >= 0; x--) {
            assertThat(new Evaluation(problem, x).gradient[0] / (Math.exp(x) + 2 * x))
                    .as("at %g", x)
                    .isCloseTo(1, within(1e-4));
        }
    }

    @Test
    void aCleanFunctionCostsTwoCallsForEachArgumentWithinASolve() {
        AtomicInteger calls = new AtomicInteger();
        UserFunction f = UserFunction.of("f", 3, a -> {
            calls.incrementAndGet();
            return Math.exp(a[0]) + Math.cosh(a[1] - a[0]) + a[2] * a[1];
        });
        ModelProblem problem = problemOf(f, 3);
        claim(problem);
        for (int k = 0; k < 20; k++) {
            problem.gradient(new double[] {0.1 + 0.01 * k, 0.5, 2}, new double[3]);
        }
        // The first point has two more samples for each argument.
        assertThat(calls).hasValue(20 * (1 + 2 * 3) + 2 * 3);
    }

    @Test
    void numbersAndParametersAreNotDifferenced() {
        Model model = new Model();
        UserFunction f = UserFunction.of("f", 3, a -> {
            assertThat(new double[] {a[1], a[2]}).containsExactly(4, 5);
            return a[0] * a[0];
        });
        model.minimize(f.apply(model.variable("x"), constant(4), model.parameter("p", 5)));
        assertThat(new Evaluation(model.compile().newProblem(), 3).hessian[0][0])
                .isCloseTo(2, within(1e-6));
    }

    @Test
    void anExceptionEndsASolveOnlyNearThePoint() {
        double[] table = {2, 2, 2};
        ModelProblem problem = problemOf(UserFunction.of("f", 1, a -> table[(int) Math.floor(a[0])]), 1);
        assertThat(new Evaluation(problem, 1.5).gradient[0]).isZero();
        assertThatThrownBy(() -> new Evaluation(problem, 0)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void declaredNoiseIsSeenThroughThoughItIsSmoothFromCloseBy() {
        UserFunction f = UserFunction.of("f", 1, a -> Math.exp(a[0]) + 1e-4 * Math.sin(1e4 * a[0]));
        assertThat(new Evaluation(problemOf(f, 1), 0).gradient[0]).isCloseTo(2, within(1e-6));
        Evaluation declared = new Evaluation(problemOf(f.withNoise(1e-4).withTypicalSizes(1), 1), 0);
        assertThat(declared.gradient[0]).isCloseTo(1, within(5e-3));
        assertThat(declared.hessian[0][0]).isCloseTo(1, within(0.05));
    }

    @Test
    void noiseThatWasDeclaredTooSmallIsMeasured() {
        UserFunction f = UserFunction.of("f", 1, a -> Output.LOUD_NOISE.of(Math.exp(a[0]), a));
        assertThat(new Evaluation(problemOf(f.withNoise(1e-9), 1), 0).gradient[0])
                .isCloseTo(1, within(0.02));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1e-9, Double.NaN, Double.POSITIVE_INFINITY})
    void aBadNoiseIsRefusedByName(double noise) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> UserFunction.of("f", 1, a -> 0).withNoise(noise))
                .withMessageContaining("the noise of the function f is " + noise);
    }

    @Test
    void earlierSolvesAndCallsLeaveNoTrace() {
        ModelProblem problem = problemOf(UserFunction.of("f", 1, a -> Output.LOUD_NOISE.of(Math.exp(a[0]), a)), 1);
        double first = new Evaluation(problem, 0.3).gradient[0];
        ModelAccess access = claim(problem);
        assertThat(new Evaluation(problem, 1).gradient[0]).isPositive();
        access.release();
        claim(problem);
        assertThat(new Evaluation(problem, 0.3).gradient[0]).isEqualTo(first);
    }

    /** Returns the mean errors of the slope and of the curvature, in the curve's own units. */
    private static double[] errors(
            Curve curve, Output output, double[] points, double origin, double unit, boolean inOneSolve) {
        ModelProblem problem = problemOf(
                UserFunction.of("f", 1, a -> output.of(curve.value().applyAsDouble((a[0] - origin) / unit), a)), 1);
        if (inOneSolve) {
            claim(problem);
        }
        double[] errors = new double[2];
        for (double point : points) {
            double x = origin + unit * point;
            double u = (x - origin) / unit;
            Evaluation at = new Evaluation(problem, x);
            errors[0] += Math.abs(at.gradient[0] * unit - curve.slope().applyAsDouble(u)) / points.length;
            errors[1] +=
                    Math.abs(at.hessian[0][0] * unit * unit - curve.curvature().applyAsDouble(u)) / points.length;
        }
        return errors;
    }

    /** Returns the least mean errors of central differences, with each order's step chosen in hindsight. */
    private static double[] errorsOfBestFixedSteps(Curve curve, Output output, double[] points) {
        DoubleUnaryOperator f = u -> output.of(curve.value().applyAsDouble(u), new double[] {u});
        double[] best = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (double step = 1e-6; step < 1; step *= 2) {
            double[] errors = new double[2];
            for (double u : points) {
                double above = f.applyAsDouble(u + step) - f.applyAsDouble(u);
                double below = f.applyAsDouble(u - step) - f.applyAsDouble(u);
                errors[0] +=
                        Math.abs((above - below) / (2 * step) - curve.slope().applyAsDouble(u));
                errors[1] += Math.abs(
                        (above + below) / (step * step) - curve.curvature().applyAsDouble(u));
            }
            Arrays.setAll(best, order -> Math.min(best[order], errors[order] / points.length));
        }
        return best;
    }

    private static ModelProblem problemOf(UserFunction function, int arguments) {
        Model model = new Model();
        model.minimize(function.apply(model.variables("x", arguments)));
        return model.compile().newProblem();
    }

    private static ModelAccess claim(ModelProblem problem) {
        return ChangedDataTest.claim(problem.capability(ModelAccess.class).orElseThrow());
    }
}
