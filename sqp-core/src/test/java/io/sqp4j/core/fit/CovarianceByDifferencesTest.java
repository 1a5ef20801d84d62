package io.sqp4j.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Covariances whose derivatives come from differences are right at any scale, origin and precision, or give no number. */
class CovarianceByDifferencesTest {
    private static final double[] NOISE = {0.02, -0.01, -0.02, 0.03, 0.01, -0.03, -0.01, 0.01};

    @ParameterizedTest
    @ValueSource(doubles = {1e-8, 1e-5, 1, 1e6})
    void aRateHasItsErrorAtAnyScale(double rate) {
        double expected = rate / Math.sqrt(50);
        assertThat(ofLikelihood(failures(rate, value -> value)).standardError(0))
                .isCloseTo(expected, withinPercentage(1e-3));
        assertThat(ofLikelihood(failures(rate, value -> value).gradient((x, g) -> g[0] = 50 / x[0] - 50 / rate))
                        .standardError(0))
                .isCloseTo(expected, withinPercentage(1e-3));
        assertThat(ofLikelihood(failures(rate, value -> (float) value)).standardError(0))
                .isCloseTo(expected, withinPercentage(1));
    }

    @ParameterizedTest
    @CsvSource({"0, false", "0, true", "5e6, false", "5e6, true"})
    void aLocationWithHeavyTailsHasItsErrorAtAnyOrigin(double origin, boolean hasGradient) {
        double[] y = {-2, -0.5, -0.1, 0.1, 0.5, 2};
        ProblemBuilder builder = Problem.builder(1)
                .start(origin + 0.1)
                .minimize(x -> Arrays.stream(y)
                        .map(v -> Math.log1p(Math.pow(x[0] - origin - v, 2)))
                        .sum());
        if (hasGradient) {
            builder.gradient((x, g) -> g[0] = Arrays.stream(y)
                    .map(v -> x[0] - origin - v)
                    .map(r -> 2 * r / (1 + r * r))
                    .sum());
        }
        double information = Arrays.stream(y)
                .map(v -> 2 * (1 - v * v) / Math.pow(1 + v * v, 2))
                .sum();
        assertThat(ofLikelihood(builder).get(0, 0)).isCloseTo(1 / information, withinPercentage(0.01));
    }

    /** The rate has next to no curvature of its own. The residuals are small, so the observed information is nearly JᵀJ. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLikelihoodWithKeptStatesHasTheErrorOfItsFit(boolean hasGradient) {
        int count = 30;
        double[] y = IntStream.range(0, count)
                .mapToDouble(i -> Math.exp(-2.0 * i / count) + 0.01 * NOISE[i % 8])
                .toArray();
        Supplier<ProblemBuilder> states = () -> Problem.builder(count + 1)
                .start(DoubleStream.concat(Arrays.stream(y), DoubleStream.of(-2))
                        .toArray())
                .constraints(
                        new double[count - 1],
                        new double[count - 1],
                        (x, c) -> Arrays.setAll(c, i -> x[i + 1] - x[i] * Math.exp(x[count] / count)));
        ProblemBuilder likelihood = states.get()
                .minimize(x -> IntStream.range(0, count)
                        .mapToDouble(i -> 50 * Math.pow(x[i] - y[i], 2))
                        .sum());
        if (hasGradient) {
            likelihood.gradient((x, g) -> Arrays.setAll(g, i -> i < count ? 100 * (x[i] - y[i]) : 0));
        }
        Covariance ofFit = of(states.get().residuals(count, (x, r) -> Arrays.setAll(r, i -> 10 * (x[i] - y[i]))));
        assertThat(ofLikelihood(likelihood).standardError(count))
                .isCloseTo(ofFit.withAbsoluteWeights().standardError(count), withinPercentage(0.1));
    }

    @Test
    void aKinkOrCoarseRoundingGivesNoNumber() {
        Result atZero =
                Solver.create().solve(Problem.builder(1).minimize(x -> 0).build());
        Problem laplace = Problem.builder(1)
                .minimize(x -> 25 * x[0] * x[0] + Math.abs(x[0]))
                .build();
        assertThat(Covariance.ofLikelihood(laplace, atZero).message()).contains("noise or a kink");

        Result result = Solver.create().solve(failures(1, value -> value).build());
        for (double quantum : new double[] {1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1}) {
            DoubleUnaryOperator rounded =
                    value -> result.objective() + quantum * Math.rint((value - result.objective()) / quantum);
            assertRightOrUnreliable(Covariance.ofLikelihood(failures(1, rounded).build(), result), 1 / Math.sqrt(50));
        }
    }

    @ParameterizedTest
    @CsvSource({"1e-9, 0, 0.6", "1e-5, 0, 0.6", "0.05, 5e6, 0.6", "1, 0, 0.6", "1, 0, 1e-13", "1e7, 0, 1e-13"})
    void aPointOnACircleHasItsErrorAtAnyScaleAndOrigin(double radius, double origin, double first) {
        double expected = of(circle(radius, origin, first, value -> value).jacobian((x, slopes) -> {
                    slopes[0] = 2 * ((x[0] - origin) / radius - first + 0.6) / radius;
                    slopes[1] = 2 * (x[1] - origin) / radius / radius;
                }))
                .standardError(0);
        assertThat(of(circle(radius, origin, first, value -> value)).standardError(0))
                .isCloseTo(expected, withinPercentage(0.01));
    }

    @Test
    void aRoundedConstraintGivesTheRightErrorOrNone() {
        Problem exact = circle(1, 0, 0.6, value -> value).build();
        Result result = Solver.create().solve(exact);
        double expected = Covariance.of(exact, result).standardError(0);
        assertThat(of(circle(1, 0, 0.6, value -> (float) value)).standardError(0))
                .isCloseTo(expected, withinPercentage(0.1));
        for (double quantum : new double[] {1e-5, 1e-4, 1e-3, 1e-2}) {
            assertRightOrUnreliable(
                    Covariance.of(
                            circle(1, 0, 0.6, value -> quantum * Math.rint(value / quantum))
                                    .build(),
                            result),
                    expected);
        }
    }

    private static void assertRightOrUnreliable(Covariance covariance, double expected) {
        if (covariance.standing(0) != Standing.UNRELIABLE) {
            assertThat(covariance.standardError(0)).isCloseTo(expected, withinPercentage(3));
        }
    }

    /** Fifty failures, in the time that gives some rate. */
    private static ProblemBuilder failures(double rate, DoubleUnaryOperator rounding) {
        return Problem.builder(1)
                .start(2 * rate)
                .bounds(new double[] {0}, new double[] {Double.POSITIVE_INFINITY})
                .maximize(x -> rounding.applyAsDouble(50 * Math.log(x[0]) - 50 * x[0] / rate));
    }

    /** Measurements of the point (0.6, 0.8) of a circle, which is moved so that the first coordinate is as given. */
    private static ProblemBuilder circle(double radius, double origin, double first, DoubleUnaryOperator rounding) {
        return Problem.builder(2)
                .start(origin + radius * (first - 0.1), origin + radius * 0.7)
                .residuals(
                        8,
                        (x, r) -> Arrays.setAll(
                                r, i -> (x[i % 2] - origin) / radius - (i % 2 == 0 ? first : 0.8) - NOISE[i]))
                .residualJacobian((x, slopes) -> Arrays.setAll(slopes, k -> k / 2 % 2 == k % 2 ? 1 / radius : 0))
                .constraints(
                        new double[] {1},
                        new double[] {1},
                        (x, c) -> c[0] = rounding.applyAsDouble(Math.pow((x[0] - origin) / radius - first + 0.6, 2)
                                + Math.pow((x[1] - origin) / radius, 2)));
    }

    private static Covariance of(ProblemBuilder builder) {
        Problem problem = builder.build();
        return Covariance.of(problem, Solver.create().solve(problem));
    }

    private static Covariance ofLikelihood(ProblemBuilder builder) {
        Problem problem = builder.build();
        return Covariance.ofLikelihood(problem, Solver.create().solve(problem));
    }
}
