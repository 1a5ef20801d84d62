package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Fits through the public API. Newton's method on the same objective is the reference. */
class FitTest {
    private static final double[] START = {1, 2, 0};

    private final Solver solver = Solver.create();
    private final Solver newton = Solver.create(
            Options.defaults().with(Option.HESSIAN, Option.Hessian.EXACT).with(Option.TOLERANCE, 1e-10));

    static List<Loss> robustLosses() {
        return List.of(Loss.huber(0.05), Loss.softL1(0.05), Loss.cauchy(0.05));
    }

    @ParameterizedTest
    @EnumSource
    void recoversExactDataToManyDigits(Way way) {
        Curve curve = Curve.decay(30, 0);
        Result result = solved(curve.problem(way, START));
        assertThat(result.point()).containsExactly(curve.truth, within(1e-7));
        assertThat(result.options().get(Option.HESSIAN)).isEqualTo(Option.Hessian.GAUSS_NEWTON);
        assertThat(result.iterations()).isLessThan(15);
    }

    @ParameterizedTest
    @EnumSource
    void aWeightCountsAsThatManyCopies(Way way) {
        Curve curve = Curve.decay(12, 0.1);
        Arrays.setAll(curve.weights, i -> i % 3);
        Model model = new Model();
        Expression[] r = curve.residuals(curve.variablesIn(model, START));
        model.minimize(sum(r.length, i -> sum(i % 3, copy -> r[i].squared())));
        assertSameFit(solved(curve.problem(way, START)), model.solve(newton).result());
    }

    @ParameterizedTest
    @EnumSource
    void stopsOnABoundWithItsMultiplier(Way way) {
        Curve curve = Curve.decay(30, 0.02);
        curve.upper[1] = 0.5;
        Result result = solved(curve.problem(way, START));
        Result reference = newton.solve(curve.problem(Way.DECLARED, START));
        assertSameFit(result, reference);
        assertThat(result.point()[1]).isEqualTo(0.5);
        assertThat(result.boundMultipliers()).containsExactly(reference.boundMultipliers(), within(1e-5));
    }

    @ParameterizedTest
    @MethodSource("robustLosses")
    void aRobustLossIgnoresOutliersInEveryWay(Loss loss) {
        // The larger fit is evaluated in blocks.
        for (int count : new int[] {40, 400}) {
            Curve curve = Curve.decay(count, 0.02);
            for (int i = 3; i < count; i += 10) {
                curve.samples[i] += 5;
            }
            assertThat(solved(curve.problem(Way.DECLARED, START)).point()[2]).isGreaterThan(1.2);
            curve.loss = loss;
            Arrays.setAll(curve.weights, i -> 1 + i % 2);
            Result reference = newton.solve(curve.problem(Way.DECLARED, curve.truth));
            assertThat(reference.point()).containsExactly(curve.truth, within(0.03));
            for (Way way : Way.values()) {
                assertSameFit(solved(curve.problem(way, START)), reference);
            }
        }
    }

    @Test
    void theLossesAreAsDefined() {
        double[] expected = {2 * 2 * 6 - 4, 8 * (Math.sqrt(10) - 1), 4 * Math.log(10)};
        List<Loss> losses = List.of(Loss.huber(2), Loss.softL1(2), Loss.cauchy(2));
        for (int k = 0; k < expected.length; k++) {
            Curve curve = new Curve((b, t) -> b[0], new double[1], 0, 0);
            curve.loss = losses.get(k);
            curve.weights[0] = 4;
            for (Way way : Way.values()) {
                assertThat(curve.problem(way, 0).objective(new double[] {-3})).isCloseTo(expected[k], within(1e-13));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("robustLosses")
    void aFileHoldsALoss(Loss loss, @TempDir Path folder) throws IOException {
        Curve curve = Curve.decay(20, 0.1);
        Model model = new Model();
        model.minimizeSquares(curve.residuals(curve.variablesIn(model, START)), loss);
        NlFile.write(model, folder.resolve("robust.nl"));
        assertThat(NlFile.read(folder.resolve("robust.nl"))
                        .compile()
                        .newProblem()
                        .objective(curve.truth))
                .isCloseTo(model.compile().newProblem().objective(curve.truth), within(1e-13));
    }

    @Test
    void recognisesSquaresInAPlainModelAndInItsFile(@TempDir Path folder) throws IOException {
        Curve curve = Curve.decay(30, 0.05);
        Model model = new Model();
        Expression[] r = curve.residuals(curve.variablesIn(model, START));
        model.maximize(sum(r.length, i -> r[i].times(r[i]))
                .times(model.parameter("w", 2))
                .times(-0.5)
                .plus(7));
        NlFile.write(model, folder.resolve("fit.nl"));
        Result reference = solved(curve.problem(Way.DECLARED, START));
        for (ModelProblem problem : List.of(
                model.compile().newProblem(),
                NlFile.read(folder.resolve("fit.nl")).compile().newProblem())) {
            Result result = solved(problem);
            assertThat(result.options().get(Option.HESSIAN)).isEqualTo(Option.Hessian.GAUSS_NEWTON);
            assertThat(result.objective()).isCloseTo(7 - reference.objective(), within(1e-10));
            assertThat(problem.solution(result).covariance().residualVariance())
                    .isCloseTo(reference.objective() / 27, within(1e-10));
        }
    }

    @Test
    void aNegativeSquareOrAnotherTermIsNoFit() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(-1, 1);
        Solver insisting = Solver.create(Options.defaults().with(Option.HESSIAN, Option.Hessian.GAUSS_NEWTON));
        for (Expression other : List.of(x.squared().negated(), x, exp(x))) {
            model.minimize(exp(x).minus(2).squared().plus(other));
            assertThatThrownBy(() -> model.solve(insisting))
                    .isInstanceOf(InvalidOptionException.class)
                    .hasMessageContaining("sum of squares");
        }
    }

    @ParameterizedTest
    @EnumSource
    void leavesASaddleThatGaussNewtonTakesForAMinimum(Way way) {
        Curve curve = new Curve((b, t) -> t == 0 ? b[0] : b[0].squared(), new double[] {0, 1}, 0, 0);
        curve.samples[1] = 1;
        assertThat(solved(curve.problem(way, 0)).objective()).isCloseTo(0.75, within(1e-9));
        curve.lower[0] = -5;
        curve.upper[0] = 5;
        Solver barrier = Solver.create(Options.defaults().with(Option.STEP, Option.Step.BARRIER));
        assertThat(barrier.solve(curve.problem(way, 0)).objective()).isCloseTo(0.75, within(1e-6));
    }

    @ParameterizedTest
    @EnumSource
    void convergesQuicklyWhereResidualsStayLarge(Way way) {
        // At the minimum, a Gauss-Newton step multiplies the error by -0.95.
        Curve curve =
                new Curve((b, t) -> t == 0 ? b[0] : b[0].minus(b[0].squared().times(0.95)), new double[] {0, 1}, 0, 0);
        curve.samples[0] = -1;
        curve.samples[1] = 1;
        Result result = solved(curve.problem(way, 0.3));
        assertThat(result.point()[0]).isCloseTo(0, within(1e-6));
        assertThat(result.iterations()).isLessThan(12);
    }

    @Test
    void newDataAndWeightsNeedNoNewModel() {
        Curve curve = Curve.decay(300, 0.05);
        Model model = new Model();
        Variable[] b = curve.variablesIn(model, START);
        Parameter[] shifts = model.parameters("shifts", new double[300]);
        Expression[] r = curve.residuals(b);
        Arrays.setAll(r, i -> r[i].minus(shifts[i]));
        model.minimizeSquares(r, model.parameters("weights", curve.weights), Loss.squared());
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            Solution first = problem.solution(prepared.solve());
            problem.setParameters(
                    shifts, Arrays.stream(curve.times).map(t -> t / 100).toArray());
            Arrays.fill(curve.weights, 200, 300, 0);
            problem.setParameters("weights", curve.weights);
            Solution second = problem.solution(prepared.resolve());
            Arrays.setAll(curve.samples, i -> curve.samples[i] + curve.times[i] / 100);
            assertSameFit(second.result(), solved(curve.problem(Way.DECLARED, START)));
            assertThat(second.result().count(Count.OBJECTIVE_EVALUATIONS)).isLessThan(8);
            assertThat(first.covariance().degreesOfFreedom()).isEqualTo(297);
            assertThat(second.covariance().degreesOfFreedom()).isEqualTo(197);
            assertThat(prepared.sensitivity(shifts[0].index()).caveats()).isEmpty();
        }
    }

    @Test
    void aResidualMayCallJavaCode() {
        UserFunction decay = UserFunction.of("decay", 1, a -> Math.exp(-a[0]));
        Curve curve = Curve.decay(30, 0.02);
        Curve calling =
                new Curve((b, t) -> b[0].times(decay.apply(b[1].times(t))).plus(b[2]), curve.times, 0.02, curve.truth);
        assertSameFit(solved(calling.problem(Way.DECLARED, START)), solved(curve.problem(Way.DECLARED, START)));
    }

    @Test
    void aGlobalFitOfManyCurvesIsSparse() {
        Model model = new Model();
        Variable rate = model.variable("rate").start(3);
        Variable[] heights = model.variables("height", 400);
        Expression[] r = new Expression[5 * heights.length];
        Arrays.setAll(
                r, i -> heights[i / 5].times(exp(rate.times(-(i % 5)))).minus((1 + i / 5) * Math.exp(-0.4 * (i % 5))));
        model.minimizeSquares(r, Loss.softL1(10));
        Solution fit = model.solve();
        assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.value(rate)).isCloseTo(0.4, within(1e-8));
        assertThat(fit.result().options().get(Option.KKT)).isEqualTo(Option.Kkt.SPARSE);
    }

    @Test
    void theThreadCountChangesNoBit() {
        Problem problem = Curve.decay(40_000, 0.05).problem(Way.DECLARED, START);
        assertThat(Solver.create(Options.defaults().with(Option.THREADS, 3))
                        .solve(problem)
                        .point())
                .isEqualTo(Solver.create(Options.defaults().with(Option.THREADS, 1))
                        .solve(problem)
                        .point());
    }

    @Test
    void aFitTakesAPenaltyWithKinks() {
        Curve curve = Curve.decay(30, 0.02);
        Model model = new Model();
        Variable[] b = curve.variablesIn(model, START);
        model.minimize(model.minimizeSquares(curve.residuals(b), Loss.huber(1))
                .plus(abs(b[2]).times(100)));
        Solution solution = model.solve();
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.value(b[2])).isCloseTo(0, within(1e-9));
    }

    @Test
    void aListenerSeesEachIterationOnceAndCanStop() {
        Problem problem = Curve.decay(30, 0.05).problem(Way.DECLARED, START);
        List<Integer> numbers = new ArrayList<>();
        Result result = solver.solve(problem, state -> numbers.add(state.number()));
        assertThat(numbers)
                .isEqualTo(IntStream.rangeClosed(0, (int) result.iterations())
                        .boxed()
                        .toList());
        Result stopped = solver.solve(problem, state -> state.number() < 2);
        assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
        assertThat(stopped.objective())
                .isEqualTo(problem.objective(stopped.point()))
                .isLessThan(problem.objective(START));
    }

    @Test
    void refusesBadWeightsAndScales() {
        Model model = new Model();
        Expression[] r = model.variables("x", 2);
        assertThatThrownBy(() -> model.minimizeSquares(r, new double[] {1, -1}, Loss.squared()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("weight of residual 1 is -1");
        assertThatThrownBy(() -> model.minimizeSquares(r, new double[1], Loss.squared()))
                .hasMessageContaining("2 residuals but 1 weights");
        assertThatThrownBy(() -> Loss.huber(0)).hasMessageContaining("scale of a loss is 0");
    }

    private Result solved(Problem problem) {
        Result result = solver.solve(problem);
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        return result;
    }

    private static void assertSameFit(Result result, Result reference) {
        assertThat(result.point()).containsExactly(reference.point(), within(1e-6));
        assertThat(result.objective()).isCloseTo(reference.objective(), within(1e-9));
    }
}
