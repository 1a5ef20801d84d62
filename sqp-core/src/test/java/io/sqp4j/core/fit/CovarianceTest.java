package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.exp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The covariance against the closed forms for a straight line and for a location. */
class CovarianceTest {
    private static final int COUNT = 500;
    private static final Percentage CLOSE = withinPercentage(1e-4);

    private final double[] times = Curve.grid(COUNT, 1, 5);
    private final Curve line = curve((b, t) -> b[0].plus(b[1].times(t)), 2, 3);

    @ParameterizedTest
    @EnumSource
    void aWeightedLine(Way way) {
        double[] w = line.weights;
        Arrays.setAll(w, i -> 1 + i % 4);
        double total = sum(i -> w[i]);
        double meanTime = sum(i -> w[i] * times[i]) / total;
        double spread = sum(i -> w[i] * Math.pow(times[i] - meanTime, 2));
        double slope = sum(i -> w[i] * (times[i] - meanTime) * line.samples[i]) / spread;
        double level = sum(i -> w[i] * line.samples[i]) / total;
        double variance =
                sum(i -> w[i] * Math.pow(level + slope * (times[i] - meanTime) - line.samples[i], 2)) / (COUNT - 2);

        Covariance covariance = covariance(line.problem(way, 0, 0));
        assertThat(covariance.degreesOfFreedom()).isEqualTo(COUNT - 2);
        assertThat(covariance.residualVariance()).isCloseTo(variance, CLOSE);
        assertThat(covariance.get(0, 0)).isCloseTo(variance * (1 / total + meanTime * meanTime / spread), CLOSE);
        assertThat(covariance.matrix()[0][1]).isCloseTo(-variance * meanTime / spread, CLOSE);
        assertThat(covariance.standardError(1)).isCloseTo(Math.sqrt(variance / spread), CLOSE);
        assertThat(covariance.correlation(1, 0))
                .isCloseTo(-meanTime / Math.sqrt(spread / total + meanTime * meanTime), CLOSE);
        assertThat(covariance.withAbsoluteWeights().get(1, 1)).isCloseTo(1 / spread, CLOSE);
        assertThat(covariance.message()).isEqualTo("The data determine every variable.");
    }

    @ParameterizedTest
    @EnumSource
    void aNonlinearVariableFollowsTheChainRule(Way way) {
        Problem problem =
                curve((b, t) -> b[0].plus(exp(b[1]).times(t)), 2, Math.log(3)).problem(way, 0, 0);
        double slope = Math.exp(Solver.create().solve(problem).point()[1]);
        assertThat(covariance(problem).standardError(1))
                .isCloseTo(covariance(line.problem(way, 0, 0)).standardError(1) / slope, CLOSE);
    }

    @ParameterizedTest
    @EnumSource
    void aProductIsNotIdentifiableButTheSlopeBesideItIs(Way way) {
        Covariance covariance = covariance(curve((b, t) -> b[0].times(b[2]).plus(b[1].times(t)), 2, 3, 1)
                .problem(way, 1, 1, 5));
        assertThat(IntStream.range(0, 3).mapToObj(covariance::standing))
                .containsExactly(Standing.NOT_IDENTIFIABLE, Standing.ESTIMATED, Standing.NOT_IDENTIFIABLE);
        assertThat(covariance.standardError(0)).isInfinite();
        assertThat(covariance.get(0, 1)).isNaN();
        assertThat(covariance.standardError(1))
                .isCloseTo(covariance(line.problem(way, 0, 0)).standardError(1), CLOSE);
        assertThat(covariance.degreesOfFreedom()).isEqualTo(COUNT - 2);
        assertThat(covariance.toString()).contains("not identifiable", "+/-", "[0], ", "[2].");
    }

    @ParameterizedTest
    @EnumSource
    void aVariableOnItsBoundIsTakenAsFixed(Way way) {
        line.upper[0] = 0;
        Covariance covariance = covariance(line.problem(way, -1, 0));
        assertThat(covariance.standing(0)).isEqualTo(Standing.ON_BOUND);
        assertThat(covariance.standardError(0)).isNaN();
        assertThat(covariance.get(1, 1))
                .isCloseTo(covariance.residualVariance() / sum(i -> times[i] * times[i]), CLOSE);
        assertThat(covariance.degreesOfFreedom()).isEqualTo(COUNT - 1);
        assertThat(covariance.message()).startsWith("On a bound").endsWith("[0].");
    }

    @Test
    void activeConstraintsTieVariablesAndSlackOnesDoNot() {
        Model model = new Model();
        Variable[] b = line.variablesIn(model, 0, 0);
        Variable twice = model.variable("twice");
        Variable pinned = model.variable("pinned");
        model.minimizeSquares(line.residuals(b));
        model.subjectTo(b[0].plus(b[1]).atMost(4));
        model.subjectTo(b[1].atMost(100));
        model.subjectTo(twice.equalTo(b[1].times(2)));
        model.subjectTo(pinned.equalTo(b[0].plus(b[1])));
        Solution fit = model.solve();
        double error = Math.sqrt(fit.objective() / (COUNT - 1) / sum(i -> Math.pow(times[i] - 1, 2)));
        assertThat(fit.standardError(b[1])).isCloseTo(error, CLOSE);
        assertThat(fit.standardError(twice)).isCloseTo(2 * error, CLOSE);
        assertThat(fit.covariance().correlation(0, 1)).isCloseTo(-1, CLOSE);
        assertThat(fit.covariance().standing(pinned.index())).isEqualTo(Standing.FIXED);
        assertThat(fit.standardError(pinned)).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void hubersLocationHasTheSandwichVariance(Way way) {
        Curve level = curve((b, t) -> b[0], 2);
        level.loss = Loss.huber(0.15);
        Arrays.fill(level.samples, 0, 20, 50);
        Problem problem = level.problem(way, 0);
        double centre = Solver.create().solve(problem).point()[0];
        double inliers = sum(i -> Math.abs(centre - level.samples[i]) <= 0.15 ? 1 : 0);
        double scores = sum(i -> Math.pow(Math.min(0.15, Math.abs(centre - level.samples[i])), 2));
        assertThat(covariance(problem).get(0, 0)).isCloseTo(scores / (inliers * inliers) * COUNT / (COUNT - 1), CLOSE);
    }

    @Test
    void anInterpolationHasErrorsOnlyForKnownWeights() {
        Covariance covariance =
                covariance(new Curve((b, t) -> b[0].times(2), new double[1], 0, 1).problem(Way.DECLARED, 0));
        assertThat(covariance.standardError(0)).isNaN();
        assertThat(covariance.message()).contains("No residual is left");
        assertThat(covariance.withAbsoluteWeights().standardError(0)).isCloseTo(0.5, CLOSE);
    }

    @Test
    void aSolutionKeepsItsBoundsButAChangedProblemIsRefused() {
        ModelProblem problem = (ModelProblem) line.problem(Way.DECLARED, 0, 0);
        problem.setVariableBounds(0, 0, 1);
        Result result = Solver.create().solve(problem);
        Solution solution = problem.solution(result);
        problem.setVariableBounds(0, 5, 6);
        assertThat(solution.covariance().standing(0)).isEqualTo(Standing.ON_BOUND);
        assertThatThrownBy(() -> Covariance.of(problem, result)).hasMessageContaining("have changed");
        assertThatThrownBy(() -> solution.covariance().standardError(2)).hasMessageContaining("index 2");
    }

    @Test
    void needsSquaresAndASolution() {
        Problem plain = Problem.builder(1).minimize(x -> x[0] * x[0]).build();
        assertThatThrownBy(() -> covariance(plain))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("sum of squares");
        Problem fit = line.problem(Way.CALLBACKS, 0, 0);
        assertThatThrownBy(() -> Covariance.of(fit, Solver.create().solve(fit, state -> false)))
                .hasMessageContaining("CANCELLED");
    }

    private Curve curve(BiFunction<Expression[], Double, Expression> shape, double... truth) {
        return new Curve(shape, times, 0.1, truth);
    }

    private static Covariance covariance(Problem problem) {
        Result result = Solver.create().solve(problem);
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        return Covariance.of(problem, result);
    }

    private static double sum(IntToDoubleFunction term) {
        return IntStream.range(0, COUNT).mapToDouble(term).sum();
    }
}
