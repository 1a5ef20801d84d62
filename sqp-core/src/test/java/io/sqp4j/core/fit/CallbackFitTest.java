package io.sqp4j.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.DerivativeCheck;
import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Sparsity;
import io.sqp4j.Status;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CallbackFitTest {
    private final Solver solver = Solver.create();
    private final double[] times = Curve.grid(25, 0, 4);
    private final double[] data = Arrays.stream(times)
            .map(t -> 2 * Math.exp(-t) + 0.01 * Math.sin(40 * t))
            .toArray();
    private final AtomicLong calls = new AtomicLong();

    /** The number says how many of the constraint's derivatives are supplied. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void meetsACurvedConstraintAsAModelDoes(int derivatives) {
        Curve curve = Curve.decay(30, 0.02);
        Model model = new Model();
        Variable[] b = curve.variablesIn(model, 1, 2, 0);
        model.minimizeSquares(curve.residuals(b));
        model.subjectTo(b[0].times(b[1]).atMost(1.5));
        Result reference = model.solve().result();
        assertThat(reference.multipliers()[0]).isNegative();
        for (Way way : new Way[] {Way.CALLBACKS, Way.DIFFERENCES}) {
            ProblemBuilder builder = curve.builder(way, 1, 2, 0)
                    .constraints(
                            new double[] {Double.NEGATIVE_INFINITY}, new double[] {1.5}, (x, c) -> c[0] = x[0] * x[1]);
            if (derivatives > 0) {
                builder.jacobian((x, values) -> Arrays.setAll(values, j -> j < 2 ? x[1 - j] : 0));
            }
            if (derivatives > 1) {
                builder.hessian((x, weight, y, values) -> values[1] = y[0]);
            }
            Result result = solver.solve(builder.build());
            assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
            assertThat(result.point()).containsExactly(reference.point(), within(1e-6));
            assertThat(result.multipliers()).containsExactly(reference.multipliers(), within(1e-5));
            assertThat(DerivativeCheck.of(builder.build()).passed()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLargeSparseFitTakesFewEvaluations(boolean hasJacobian) {
        int n = 3000;
        // Each variable is seen directly, and in a product with the next.
        int[] rows = IntStream.range(0, 3 * n).map(k -> k < n ? k : n + k % n).toArray();
        int[] columns =
                IntStream.range(0, 3 * n).map(k -> (k + k / (2 * n)) % n).toArray();
        double[] truth = IntStream.range(0, n).mapToDouble(j -> 2 + Math.sin(j)).toArray();
        ProblemBuilder builder = Problem.builder(n)
                .residuals(2 * n, (x, r) -> {
                    for (int j = 0; j < n; j++) {
                        r[j] = Math.tanh(x[j] / 4) - Math.tanh(truth[j] / 4);
                        r[n + j] = x[j] * x[(j + 1) % n] - truth[j] * truth[(j + 1) % n];
                    }
                })
                .residualJacobianPattern(Sparsity.of(rows, columns));
        if (hasJacobian) {
            builder.residualJacobian((x, values) -> Arrays.setAll(values, k -> switch (k / n) {
                case 0 -> 0.25 / Math.pow(Math.cosh(x[k] / 4), 2);
                case 1 -> x[(k + 1) % n];
                default -> x[k % n];
            }));
        }
        Result result = solver.solve(builder.build());
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(truth, within(1e-6));
        assertThat(result.count(Count.OBJECTIVE_EVALUATIONS)).isLessThan(hasJacobian ? 20 : 150);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-12, 1e-6, 1e6, 1e12})
    void differencesDoNotDependOnUnits(double unit) {
        double[] reference = solver.solve(decay(value -> value).build()).point();
        Result result = solver.solve(Problem.builder(2)
                .residuals(
                        25, (x, r) -> Arrays.setAll(r, i -> x[0] * Math.exp(-x[1] * unit * times[i]) - unit * data[i]))
                .start(unit, 3 / unit)
                .build());
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        assertThat(new double[] {result.point()[0] / unit, result.point()[1] * unit})
                .containsExactly(reference, within(1e-6));
    }

    @Test
    void differencesFindTheirLengthsForATimestampAndATinyStart() {
        double epoch = 1.7e9;
        Result result = solver.solve(Problem.builder(2)
                .residuals(
                        25,
                        (x, r) -> Arrays.setAll(
                                r, i -> Math.tanh(epoch + times[i] - x[0]) + x[1] - Math.tanh(times[i] - 2) - 1))
                .start(epoch + 1.5, 1e-14)
                .build());
        assertThat(result.status().isSolved()).as(result.toString()).isTrue();
        assertThat(result.point()).containsExactly(new double[] {epoch + 2, 1}, within(1e-5));
    }

    @Test
    void singlePrecisionGivesReducedAccuracy() {
        Result result = solver.solve(decay(value -> (float) value).build());
        assertThat(result.status()).isEqualTo(Status.REDUCED_ACCURACY);
        assertThat(result.point())
                .containsExactly(solver.solve(decay(value -> value).build()).point(), within(1e-4));
    }

    @Test
    void countsEveryCallAndObeysTheLimit() {
        Problem problem = decay(value -> value).build();
        assertThat(solver.solve(problem).count(Count.OBJECTIVE_EVALUATIONS)).isEqualTo(calls.getAndSet(0));
        Result cut = Solver.create(Options.defaults().with(Option.MAX_EVALUATIONS, 9))
                .solve(problem);
        assertThat(cut.status()).isEqualTo(Status.EVALUATION_LIMIT);
        assertThat(calls).hasValue(9);
    }

    @Test
    void refitsChangedDataAndRemembersNothing() {
        try (PreparedProblem prepared = solver.prepare(decay(value -> value).build())) {
            Result first = prepared.solve();
            Arrays.setAll(data, i -> 2 * data[i]);
            assertThat(prepared.resolve().point())
                    .containsExactly(new double[] {2 * first.point()[0], first.point()[1]}, within(1e-6));
            Arrays.setAll(data, i -> data[i] / 2);
            assertThat(prepared.solve().point()).isEqualTo(first.point());
        }
    }

    @Test
    void aMissingDatumWithNoWeightDoesNoHarm() {
        data[7] = Double.NaN;
        assertThat(solver.solve(decay(value -> value).build()).status()).isEqualTo(Status.EVALUATION_ERROR);
        double[] weights = Arrays.stream(data).map(y -> Double.isNaN(y) ? 0 : 1).toArray();
        assertThat(solver.solve(decay(value -> value).weights(weights).build()).point())
                .containsExactly(new double[] {2, 1}, within(0.02));
    }

    @Test
    void stepsBackFromARefusal() {
        Result result = solver.solve(Problem.builder(1)
                .residuals(1, (x, r) -> {
                    if (x[0] <= 0) {
                        throw new EvaluationException("not positive");
                    }
                    r[0] = Math.log(x[0]) + 9;
                })
                .start(5)
                .build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Math.log(result.point()[0])).isCloseTo(-9, within(1e-6));
    }

    @ParameterizedTest
    @EnumSource
    void everySourceOfCurvatureServes(Option.Hessian hessian) {
        Result result = Solver.create(Options.defaults().with(Option.HESSIAN, hessian))
                .solve(decay(value -> value).build());
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point())
                .containsExactly(solver.solve(decay(value -> value).build()).point(), within(1e-5));
    }

    @Test
    void aWrongJacobianIsNamedAndNeverOptimal() {
        Problem problem = decay(value -> value)
                .residualJacobian((x, values) -> Arrays.setAll(
                        values, k -> (k % 2 == 0 ? 1 : x[0] * times[k / 2]) * Math.exp(-x[1] * times[k / 2])))
                .build();
        assertThat(DerivativeCheck.of(problem).toString()).contains("residual r[1] by x[1]");
        assertThat(solver.solve(problem).status()).isEqualTo(Status.STALLED);
    }

    @Test
    void refusesWhatMakesNoSense() {
        assertThatThrownBy(() -> decay(value -> value).minimize(x -> 0).build())
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("also an objective");
        assertThatThrownBy(() -> Problem.builder(1).weights(1).build()).hasMessageContaining("no residuals");
        assertThatThrownBy(() -> decay(value -> value).weights(1).build()).hasMessageContaining("has length 1");
        Problem outside = decay(value -> value)
                .residualJacobianPattern(Sparsity.of(new int[] {25}, new int[] {0}))
                .build();
        assertThatThrownBy(() -> solver.solve(outside)).hasMessageContainingAll("residuals", "(25, 0)");
        data[3] = Double.NaN;
        Problem unweighable = decay(value -> value)
                .weights(Arrays.stream(data).map(Math::abs).toArray())
                .build();
        assertThatThrownBy(() -> solver.solve(unweighable)).hasMessageContaining("weight of residual 3 is NaN");
    }

    private ProblemBuilder decay(DoubleUnaryOperator rounding) {
        return Problem.builder(2).start(1, 3).residuals(times.length, (x, r) -> {
            calls.incrementAndGet();
            Arrays.setAll(r, i -> rounding.applyAsDouble(x[0] * Math.exp(-x[1] * times[i])) - data[i]);
        });
    }
}
