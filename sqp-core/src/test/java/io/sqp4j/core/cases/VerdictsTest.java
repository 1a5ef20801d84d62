package io.sqp4j.core.cases;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.cosh;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.MultiStart;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.WarmStart;
import io.sqp4j.model.Constraint;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary problems on which a solver's own estimates can vouch for a wrong answer. */
class VerdictsTest {
    private final Model model = new Model();

    private static Solver solver(String step) {
        return Solver.create(Options.defaults().with("step", step));
    }

    private Result solve(String step) {
        return solver(step).solve(model.compile().newProblem());
    }

    private static Result solved(Result result) {
        assertThat(result.status().isSolved())
                .as("%s %s", result, result.trace())
                .isTrue();
        return result;
    }

    private void assertOptimum(String step, double objective) {
        Result result = solved(solve(step));
        assertThat(result.objective())
                .as("%s", result.trace())
                .isCloseTo(objective, within(1e-5 * Math.max(1, Math.abs(objective))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aRowThatWasSteepAtTheStartIsStillMet(String step) {
        Constraint row = model.subjectTo(exp(model.variable("x").start(100)).equalTo(2));
        ModelProblem problem = model.compile().newProblem();
        assertThat(solved(solver(step).solve(problem)).point()[0]).isCloseTo(Math.log(2), within(1e-6));
        problem.setConstraintBounds(row, -1, -1);
        assertThat(solver(step).solve(problem).status().isSolved()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aSteepRowHoldsAgainstAnObjective(String step) {
        Variable y = model.variable("y").start(-100);
        model.minimize(cosh(y.plus(5).dividedBy(2)));
        model.subjectTo(exp(y.negated()).atMost(1));
        assertOptimum(step, Math.cosh(2.5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void anObjectiveThatWasSteepAtTheStartIsStillMinimised(String step) {
        Variable x = model.variable("x").lowerBound(-2).start(-60);
        Variable y = model.variable("y").start(-90);
        model.minimize(y.times(2)
                .minus(4)
                .squared()
                .plus(y.minus(x).times(2).minus(8).squared())
                .plus(exp(y.times(-0.75).plus(1.5))));
        model.subjectTo(y.times(2).between(0, 5));
        assertThat(solved(solve(step)).objective()).isCloseTo(0.967, within(1e-3));
    }

    @Test
    void aRowOfTinyTermsHoldsBesideThemThroughASeriesOfDilutions() {
        Variable x = model.variable("x").lowerBound(0).start(1e-4);
        Variable y = model.variable("y").lowerBound(0);
        model.subjectTo(x.pow(4).equalTo(y.times(1e-18)));
        Constraint balance = model.subjectTo(x.plus(y.times(4)).equalTo(1e-4));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver("auto").prepare(problem)) {
            for (double total = 1e-4; total > 1e-9; total /= 3) {
                problem.setConstraintBounds(balance, total, total);
                double[] found = solved(prepared.resolve()).point();
                assertThat(Math.pow(found[0], 4) / (1e-18 * found[1]))
                        .as("at %g", total)
                        .isCloseTo(1, within(1e-3));
                assertThat((found[0] + 4 * found[1]) / total).as("at %g", total).isCloseTo(1, within(1e-3));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aLargeRightSideAllowsNoViolation(String step) {
        Variable x = model.variable("x").start(5.4e6);
        Variable y = model.variable("y");
        model.minimize(x.minus(5.4e6).squared().plus(y.squared()));
        model.subjectTo(x.plus(y).atLeast(5.4e6 + 0.4));
        assertOptimum(step, 0.08);
    }

    @ParameterizedTest
    @CsvSource({"auto, 1e8", "barrier, 1e6", "barrier, 1e10"})
    void aBoundFarFromZeroIsReached(String step, double origin) {
        Variable x = model.variable("x").upperBound(origin + 1).start(origin);
        model.minimize(x.minus(origin).times(3).minus(5).squared());
        assertOptimum(step, 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {300, 5.4e6, 1.7e9})
    void differencesFarFromZeroResolveTheFunction(double origin) {
        Problem well = Problem.builder(1)
                .minimize(x -> -Math.exp(-Math.pow(x[0] - origin, 2)))
                .start(origin + 1)
                .build();
        assertThat(solved(solver("auto").solve(well)).objective()).isCloseTo(-1, within(1e-8));

        UserFunction function = UserFunction.of("f", 1, a -> Math.exp(a[0] - origin) - 2 * (a[0] - origin));
        model.minimize(function.apply(model.variable("x").start(origin)));
        assertThat(solved(solve("auto")).point()[0] - origin).isCloseTo(Math.log(2), within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aFarOriginDoesNotEndInNoNumber(String step) {
        Variable[] x = model.variables("x", 3);
        Expression[] u = new Expression[3];
        for (int j = 0; j < 3; j++) {
            u[j] = x[j].start(1e6).minus(1e6);
        }
        x[2].upperBound(1e6);
        model.minimize(u[2].minus(u[0].times(3))
                .plus(9)
                .dividedBy(2)
                .pow(4)
                .plus(cosh(u[0].plus(u[1]).dividedBy(4))));
        model.subjectTo(u[2].times(3)
                .minus(u[1].times(2))
                .minus(2)
                .squared()
                .plus(u[0].times(3).minus(9).squared())
                .atMost(1));
        Result result = solved(solve(step));
        assertThat(result.objective()).isBetween(1.0, 1.2);
        assertThat(result.infeasibility()).isLessThan(1e-6);
    }

    private static Result rebalance(boolean asNorm, Options options) {
        int n = 1000;
        Random random = new Random(3);
        Model model = new Model();
        Variable[] w = model.variables("w", n);
        double[] held = random.doubles(n).toArray();
        double total = Arrays.stream(held).sum();
        Expression[] errors = new Expression[n];
        List<Expression> squares = new ArrayList<>();
        List<Expression> trades = new ArrayList<>();
        for (int j = 0; j < n; j++) {
            w[j].bounds(0, 0.05);
            errors[j] = w[j].minus(2 * random.nextDouble() / n).times(0.1 + 0.3 * random.nextDouble());
            squares.add(errors[j].squared());
            trades.add(abs(w[j].minus(held[j] / total)));
        }
        model.minimize(asNorm ? norm(errors).squared() : sum(squares));
        model.subjectTo(sum(w).equalTo(1));
        model.subjectTo(sum(trades).atMost(0.05));
        return solved(Solver.create(options).solve(model.compile().newProblem()));
    }

    @Test
    void manySmallErrorsDoNotAddUp() {
        Result plain = rebalance(false, Options.defaults());
        Result tight = rebalance(true, Options.defaults().with("tolerance", "1e-9"));
        assertThat(rebalance(true, Options.defaults()).objective() / plain.objective())
                .isCloseTo(1, within(1e-5));
        assertThat(tight.objective() / plain.objective()).isCloseTo(1, within(1e-5));
        assertThat(tight.constraintValues()[1]).isLessThan(0.05 + 1.1e-7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aColdSolveLeavesTheApexOfANorm(String step) {
        Variable y = model.variable("y").bounds(-1, 1);
        model.minimize(norm(abs(y), y).plus(y.times(12)));
        assertOptimum(step, Math.sqrt(2) - 12);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5, 10, 30, 200})
    void aWarmSolveLeavesTheApexOfANorm(int n) {
        Variable[] x = model.variables("x", n);
        Parameter pull = model.parameter("pull", 0.5);
        List<Expression> squares = new ArrayList<>();
        for (Variable entry : x) {
            squares.add(entry.squared());
        }
        model.minimize(
                norm(x).plus(sum(squares).dividedBy(2)).minus(sum(x).times(pull).dividedBy(Math.sqrt(n))));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver("auto").prepare(problem)) {
            for (double value : new double[] {0.5, 3, 0, 1.05, 0.9, -2}) {
                problem.setParameter(pull, value);
                double length = Math.max(0, Math.abs(value) - 1);
                assertThat(solved(prepared.resolve()).objective())
                        .as("at %g", value)
                        .isCloseTo(-length * length / 2, within(1e-6));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e12, 1e20, 1e30})
    void aHugeCapBindsNothing(double cap) {
        model.maximize(min(model.variable("x").bounds(0, 5), model.parameter("cap", cap)));
        assertOptimum("auto", 5);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void aKinkThatLeadsDownIsFollowed(int sign) {
        Variable x = model.variable("x").bounds(-4, 4);
        model.minimize(x.times(sign).minus(abs(x)));
        assertOptimum("auto", -8);
    }

    @Test
    void aKinkLeadsDownAlongARowToo() {
        Variable x = model.variable("x").bounds(-4, 4);
        Variable y = model.variable("y");
        model.minimize(min(x.times(0), y.times(2)).plus(x.minus(y).squared()));
        model.subjectTo(x.equalTo(y));
        assertOptimum("auto", -8);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 31, 100})
    void pairsWrittenAsProductsEndOnABranch(int pairs) {
        List<Expression> terms = new ArrayList<>();
        for (int i = 0; i < pairs; i++) {
            Variable x = model.variable("x" + i).lowerBound(0).start(1);
            Variable y = model.variable("y" + i).lowerBound(0).start(1);
            terms.add(x.minus(1).squared().plus(y.minus(1).squared()));
            model.subjectTo(x.times(y).atMost(0));
        }
        model.minimize(sum(terms));
        assertOptimum("auto", pairs);
    }

    @Test
    void theCornerOfAProductIsLeftAlongARow() {
        Variable x = model.variable("x").lowerBound(0);
        Variable y = model.variable("y").lowerBound(0);
        Variable z = model.variable("z").lowerBound(0);
        model.minimize(x.minus(2).squared().plus(y.squared()).plus(z.minus(1).squared()));
        model.subjectTo(z.equalTo(x.plus(y)));
        model.subjectTo(x.times(z).atMost(0));
        assertOptimum("auto", 4.5);
    }

    @Test
    void aConstantForAFailedRunIsNeverTheAnswer() {
        ToDoubleFunction<double[]> cost = x -> x[1] > 1 ? 1000 : Math.pow(x[0] - 3, 2) + Math.pow(x[1] - 2, 2);
        Result result = solver("auto")
                .solve(Problem.builder(2).minimize(cost).start(0.5, 0.9).build());
        assertThat(result.objective()).isLessThanOrEqualTo(7.46);
        assertThat(result.status().isSolved() && result.objective() > 1.001)
                .as("%s", result)
                .isFalse();
    }

    /** Returns a simulator's output, rounded to 0.001 or with noise of 1e-4 that depends on its input. */
    private static double simulate(boolean rounds, double a, double k, int i) {
        double exact = a * Math.exp(-k * i / 4);
        long seed = 31 * (31 * Double.doubleToLongBits(a) + Double.doubleToLongBits(k)) + i;
        return rounds ? Math.rint(1000 * exact) / 1000 : exact + 1e-4 * new SplittableRandom(seed).nextDouble(-1, 1);
    }

    @ParameterizedTest
    @CsvSource({
        "true, objective",
        "false, objective",
        "true, residuals",
        "false, residuals",
        "true, function",
        "false, function"
    })
    void aFitGetsThroughRoundedOrNoisyOutput(boolean rounds, String spelling) {
        for (int seed = 0; seed < 8; seed++) {
            Random random = new Random(seed);
            double[] data = new double[20];
            Arrays.setAll(data, i -> 2 * Math.exp(-i / 8.0) + 0.02 * random.nextDouble(-1, 1));
            ToDoubleFunction<double[]> sum = x -> IntStream.range(0, 20)
                    .mapToDouble(i -> Math.pow(simulate(rounds, x[0], x[1], i) - data[i], 2))
                    .sum();
            Problem problem = switch (spelling) {
                case "objective" -> Problem.builder(2).minimize(sum).start(1, 1).build();
                case "residuals" ->
                    Problem.builder(2)
                            .residuals(20, (x, r) -> Arrays.setAll(r, i -> simulate(rounds, x[0], x[1], i) - data[i]))
                            .start(1, 1)
                            .build();
                default -> {
                    Model fit = new Model();
                    Variable a = fit.variable("a").start(1);
                    Variable k = fit.variable("k").start(1);
                    Expression[] residuals = new Expression[20];
                    Arrays.setAll(
                            residuals,
                            i -> UserFunction.of("run", 2, p -> simulate(rounds, p[0], p[1], i))
                                    .apply(a, k)
                                    .minus(data[i]));
                    fit.minimizeSquares(residuals);
                    yield fit.compile().newProblem();
                }
            };
            Result result = solver("auto").solve(problem);
            assertThat(sum.applyAsDouble(result.point()))
                    .as("%d: %s %s", seed, result, result.trace())
                    .isLessThan(1.1 * sum.applyAsDouble(new double[] {2, 0.5}));
            assertThat(solved(result).message()).doesNotContain("wrong derivative");
        }
    }

    @Test
    void aWarmSolveSeesThatAFunctionsDataHaveChanged() {
        double[] target = {2};
        model.minimize(UserFunction.of("f", 1, a -> Math.cosh(a[0] - target[0])).apply(model.variable("x")));
        try (PreparedProblem prepared = solver("auto").prepare(model.compile().newProblem())) {
            solved(prepared.solve());
            target[0] = 3;
            assertThat(solved(prepared.resolve()).point()[0]).isCloseTo(3, within(1e-5));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 200})
    void aSampleAtZeroHasNoSlope(int samples) {
        Variable time = model.variable("tau").start(1);
        Expression[] residuals = new Expression[samples];
        for (int t = 0; t < samples; t++) {
            residuals[t] = sqrt(time.pow(-1).times(t)).minus(Math.sqrt(t / 3.0));
        }
        model.minimizeSquares(residuals);
        assertThat(solved(solve("auto")).point()[0]).isCloseTo(3, within(1e-5));
    }

    @Test
    void aSampleAtZeroHasNoSlopeAsAParameterEither() {
        Variable time = model.variable("tau").start(1);
        Expression[] residuals = new Expression[10];
        for (int t = 0; t < residuals.length; t++) {
            residuals[t] = sqrt(model.parameter("t" + t, t).dividedBy(time)).minus(Math.sqrt(t / 3.0));
        }
        model.minimizeSquares(residuals);
        assertThat(solved(solve("auto")).point()[0]).isCloseTo(3, within(1e-5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void anObjectiveMayBeUndefinedBeyondAnActiveRow(String step) {
        Variable x = model.variable("x").start(0.1);
        Variable y = model.variable("y").start(0.5);
        Expression squares = x.squared().plus(y.squared());
        model.minimize(squares.negated().plus(2).pow(1.5).minus(x).minus(y));
        model.subjectTo(squares.atMost(2));
        assertOptimum(step, -2);
    }

    @Test
    void aWarmStartThatIsUndefinedFallsBackOnTheProblemsStart() {
        Variable x = model.variable("x").start(2);
        model.minimize(x.minus(log(x)).plus(abs(model.variable("y").minus(3))));
        try (PreparedProblem prepared = solver("auto").prepare(model.compile().newProblem())) {
            WarmStart start = WarmStart.of(new double[] {-50, 0}, new double[0], new double[2]);
            assertThat(solved(prepared.resolveFrom(start)).objective()).isCloseTo(1, within(1e-6));
        }
    }

    @Test
    void aMultiStartTellsSmallMinimaApart() {
        Variable x = model.variable("x").bounds(-3e-4, 3e-4).typicalSize(1e-4).start(2e-4);
        model.minimize(x.times(1e4).squared().minus(1).squared());
        List<Result> results = solver("auto")
                .multiStart(model.compile()::newProblem, MultiStart.of(12, 1).keeping(5), Runnable::run);
        assertThat(results).hasSize(2);
    }
}
