package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.maxNorm;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.oneNorm;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Constraint;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Solutions on the kinks of abs, max, min and norms, in the user's own terms. */
class ConvexKinksTest {
    private static final double CLOSE = 1e-7;

    private final Solver solver = Solver.create();
    private final Model model = new Model();

    @Test
    void aKinkAtTheSolution() {
        Variable x = model.variable("x").start(1);
        model.minimize(x.minus(0.3).squared().plus(abs(x)));
        assertSolved(model.solve().result(), 0.09, 0);
    }

    /** A dense Hessian of this order would take 3 GB. */
    @Test
    void aCapOnALongNormStaysSparse() {
        Variable[] x = model.variables("x", 20_000);
        double[] returns = new Random(1).doubles(x.length, -1, 1).toArray();
        double length =
                Math.sqrt(Arrays.stream(returns).map(each -> each * each).sum());
        model.maximize(dot(returns, x));
        model.subjectTo(norm(x).atMost(2));
        Result result = model.solve().result();
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(2 * length, within(1e-6 * length));
        assertThat(result.multipliers()[0]).isCloseTo(length, within(1e-5 * length));
    }

    @Test
    void aKinkInARowAlsoFromAFile(@TempDir Path folder) throws IOException {
        Variable[] x = model.variables("x", 2);
        model.maximize(x[0].times(2).plus(x[1]));
        model.subjectTo(abs(x[0]).plus(abs(x[1])).atMost(1));
        NlFile.write(model, folder.resolve("m.nl"));
        NlFile file = NlFile.read(folder.resolve("m.nl"));
        for (ModelProblem problem :
                Arrays.asList(model.compile().newProblem(), file.compile().newProblem())) {
            Result result = solver.solve(problem, iteration -> iteration.point().length == 2);
            assertSolved(result, 2, 1, 0);
            assertThat(problem.variableCount()).isEqualTo(2);
            assertThat(result.multipliers()).containsExactly(new double[] {2}, within(CLOSE));
            assertThat(result.boundMultipliers()).containsExactly(0, 0);
        }
    }

    @Test
    void aNormThatReachesZero() {
        Variable[] x = model.variables("x", 2);
        model.minimize(sqrt(x[0].minus(1).squared().plus(x[1].minus(2).squared())));
        assertSolved(model.solve().result(), 0, 1, 2);
    }

    @Test
    void aGroupPenaltyHoldsAtZeroAndLetsGoAsItsWeightChanges() {
        int n = 16;
        Variable[] x = model.variables("x", n);
        Parameter weight = model.parameter("weight", 0);
        model.minimize(sum(n, j -> x[j].minus(1).squared()).times(0.5).plus(weight.times(norm(x))));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            for (double value : new double[] {1, 5, 3.5, 9, 2}) {
                problem.setParameter(weight, value);
                double each = Math.max(0, 1 - value / 4);
                double[] expected = new double[n];
                Arrays.fill(expected, each);
                assertSolved(prepared.resolve(), 8 * (1 - each) * (1 - each) + 4 * value * each, expected);
            }
        }
    }

    @Test
    void aBallMayBeEnteredAtItsCentre() {
        Variable[] x = model.variables("x", 2);
        model.maximize(x[0].times(3).plus(x[1].times(4)));
        model.subjectTo(norm(x).atMost(2));
        Result result = model.solve().result();
        assertSolved(result, 10, 1.2, 1.6);
        assertThat(result.multipliers()[0]).isCloseTo(5, within(CLOSE));
    }

    @Test
    void theBestLineInTheMaximumNormEquioscillates() {
        Variable[] line = model.variables("line", 2);
        Expression[] errors = new Expression[21];
        Arrays.setAll(errors, i -> line[0].plus(line[1].times(i / 20.0)).minus(i * i / 400.0));
        model.minimize(maxNorm(errors));
        assertSolved(model.solve().result(), 0.125, -0.125, 1);
    }

    @Test
    void minimaAndHingesPassThroughMonotoneFunctions() {
        Variable x = model.variable("x").start(0.5);
        Variable y = model.variable("y").start(2);
        Expression tent = min(min(x, constant(5)), constant(4).minus(x));
        Expression impact = abs(y).plus(abs(y).pow(2.5)).plus(max(y.minus(1), constant(0)));
        model.maximize(log(tent).minus(impact).plus(y.times(0.5)));
        assertSolved(model.solve().result(), Math.log(2), 2, 0);
    }

    @Test
    void aKinkFollowsTheSignOfItsParameterAndTheBoundsOfItsRow() {
        Variable x = model.variable("x").bounds(-3, 3).start(1);
        Parameter cost = model.parameter("cost", 1);
        model.minimize(x.minus(0.3).squared().plus(cost.times(abs(x))));
        Constraint size = model.subjectTo(abs(x).between(0, 2));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            Result first = prepared.solve();
            assertSolved(first, 0.09, 0);
            problem.setParameter(cost, -1);
            assertSolved(prepared.resolve(), -0.55, 0.8);
            problem.setParameter(cost, 1);
            problem.setConstraintBounds(size, 0.5, 2);
            assertSolved(prepared.resolve(), 0.54, 0.5);
            problem.setConstraintBounds(size, 0, 2);
            assertThat(prepared.solve().point()).isEqualTo(first.point());
            assertSolved(prepared.solveFrom(new double[] {-2}), 0.09, 0);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> prepared.solveFrom(new double[2]))
                    .withMessageContaining("has 1 variables");
        }
        assertSolved(
                solver.multiStart(model.compile()::newProblem, MultiStart.of(4, 1), Runnable::run)
                        .get(0),
                0.09,
                0);
    }

    @Test
    void slackAndViolatedRowsReportTheUsersOwnValues() {
        Variable[] x = model.variables("x", 2);
        model.minimize(x[0].minus(1).squared().plus(x[1].start(7).plus(2).squared()));
        model.subjectTo("budget", oneNorm(x).atMost(10));
        ModelProblem problem = model.compile().newProblem();
        assertThat(solver.solve(problem).constraintValues()).containsExactly(new double[] {3}, within(CLOSE));

        problem.setVariableBounds(x[0], 12, 20);
        Result result = solver.solve(problem);
        assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(result.violations()).singleElement().satisfies(violation -> {
            assertThat(violation.name()).isEqualTo("budget");
            assertThat(violation.amount()).isEqualTo(result.constraintValues()[0] - 10);
        });
        assertThat(result.message()).contains("At fault: budget");
    }

    @Test
    void sensitivityIsThatOfSoftThresholding() {
        Variable[] x = model.variables("x", 2);
        Parameter cost = model.parameter("cost", 1);
        model.minimize(x[0].minus(2).squared().plus(x[1].minus(0.3).squared()).plus(cost.times(oneNorm(x))));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            assertSolved(prepared.solve(), 1.84, 1.5, 0);
            Sensitivity rates = prepared.sensitivity(cost.index());
            assertThat(rates.objective()).isCloseTo(1.5, within(CLOSE));
            assertThat(rates.point()).containsExactly(new double[] {-0.5, 0}, within(CLOSE));
            assertThat(rates.multipliers()).isEmpty();
            assertThat(rates.caveats()).isEmpty();
            problem.setParameter(cost, 2);
            assertThatIllegalStateException().isThrownBy(() -> prepared.sensitivity(cost.index()));
        }
    }

    @Test
    void turnoverByAbsHasTheAnswerOfTheSplitForm() {
        int assets = 500;
        Result split = solver.solve(turnover(assets, true));
        Result byAbs = solver.solve(turnover(assets, false));
        double[] expected = Arrays.copyOf(split.point(), assets);
        assertThat(split.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Arrays.stream(expected).filter(weight -> Math.abs(weight - 1.0 / assets) < 1e-10))
                .hasSizeGreaterThan(10);
        assertSolved(byAbs, split.objective(), expected);
        assertThat(byAbs.multipliers()).containsExactly(new double[] {split.multipliers()[0]}, within(CLOSE));
    }

    private static ModelProblem turnover(int assets, boolean isSplit) {
        Random random = new Random(0);
        double[][] loadings = new double[assets][];
        Arrays.setAll(loadings, i -> random.doubles(10, -0.05, 0.1).toArray());
        double[][] covariance = new double[assets][assets];
        for (int i = 0; i < assets; i++) {
            for (int j = 0; j < assets; j++) {
                for (int k = 0; k < loadings[i].length; k++) {
                    covariance[i][j] += loadings[i][k] * loadings[j][k];
                }
            }
            covariance[i][i] += random.nextDouble(0.01, 0.05);
        }
        double held = 1.0 / assets;
        Model market = new Model();
        Variable[] weights = market.variables("weight", assets);
        market.subjectTo(sum(weights).equalTo(1));
        Expression traded = sum(assets, i -> {
            Expression trade = weights[i].bounds(0, 0.05).start(held).minus(held);
            if (!isSplit) {
                return abs(trade);
            }
            Variable bought = market.variable("bought").lowerBound(0);
            Variable sold = market.variable("sold").lowerBound(0);
            market.subjectTo(trade.equalTo(bought.minus(sold)));
            return bought.plus(sold);
        });
        Expression gain = dot(random.doubles(assets, 0.02, 0.12).toArray(), weights);
        market.minimize(quadraticForm(covariance, weights).times(5).minus(gain).plus(traded.times(0.002)));
        return market.compile().newProblem();
    }

    private static void assertSolved(Result result, double objective, double... point) {
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(objective, within(CLOSE));
        assertThat(result.point()).containsExactly(point, within(CLOSE));
        assertThat(result.iterations()).isLessThan(50);
    }

    @Test
    void theLimitOnEvaluationsCountsThoseOfTheUsersOwnFunctions() {
        Variable x = model.variable("x").start(30);
        model.minimize(x.minus(3).squared().squared().plus(abs(x)));
        Result result = Solver.create(Options.defaults().with(Option.MAX_EVALUATIONS, 5))
                .solve(model.compile().newProblem());
        assertThat(result.status()).isEqualTo(Status.EVALUATION_LIMIT);
        assertThat(result.count(Result.Count.OBJECTIVE_EVALUATIONS)).isEqualTo(5);
    }

    /** The hidden variables of the turnover may fill its slack. Only the cap binds, so the active weights are in proportion to it. */
    @Test
    void aSlackOneNormLeavesTheSensitivityToATinyCapAlone() {
        double radius = 1e-5;
        for (int seed = 0; seed < 40; seed++) {
            Random random = new Random(seed * 7919L);
            Model portfolio = new Model();
            int assets = 12;
            Variable[] weights = portfolio.variables("weight", assets);
            Expression[] active = new Expression[assets];
            Expression[] risks = new Expression[assets];
            for (int i = 0; i < assets; i++) {
                active[i] = weights[i].start(random.nextDouble()).minus(1.0 / assets);
                risks[i] = active[i].times(0.3 + random.nextDouble());
            }
            portfolio.subjectTo(sum(weights).equalTo(1));
            portfolio.subjectTo(oneNorm(active).atMost(0.3));
            portfolio.subjectTo(norm(risks).atMost(portfolio.parameter("radius", radius)));
            portfolio.maximize(dot(random.doubles(assets, 0, 0.1).toArray(), active));

            try (PreparedProblem prepared = solver.prepare(portfolio.compile().newProblem())) {
                double[] expected = Arrays.stream(prepared.solve().point())
                        .map(w -> (w - 1.0 / assets) / radius)
                        .toArray();
                assertThat(prepared.sensitivity(0).point()).as("seed %d", seed).containsExactly(expected, within(0.02));
            }
        }
    }

    /** The solution follows the centre. The slack row has kinks of its own there, which must bear none of the load. */
    @Test
    void kinksInASlackRowLeaveTheSensitivityAtAnApexAlone() {
        for (boolean isEuclidean : new boolean[] {true, false}) {
            Model fit = new Model();
            Variable[] x = fit.variables("x", 2);
            Parameter centre = fit.parameter("centre", -0.9);
            Expression[] offset = {x[0].minus(centre), x[1].plus(0.3)};
            Variable distance = fit.variable("distance");
            fit.subjectTo((isEuclidean ? norm(offset) : oneNorm(offset)).atMost(distance));
            fit.subjectTo(norm(offset).plus(oneNorm(offset)).atMost(50));
            fit.minimize(sum(2, i -> x[i].minus(0.3).squared().times(0.5)).plus(distance.times(5)));

            try (PreparedProblem prepared = solver.prepare(fit.compile().newProblem())) {
                prepared.solve();
                assertThat(prepared.sensitivity(0).objective()).isCloseTo(-1.2, within(CLOSE));
                assertThat(prepared.sensitivity(0).point()).containsExactly(new double[] {1, 0, 0}, within(CLOSE));
            }
        }
    }

    @Test
    void aKinkWithNoWeightTiesNoVariableToACap() {
        Variable[] x = model.variables("x", 2);
        Expression[] offset = {x[0].plus(3e-4), x[1].plus(9e-4)};
        model.minimize(x[0].minus(4e-4).squared().plus(offset[1].squared()).times(5e5));
        model.subjectTo(maxNorm(offset).atMost(model.parameter("cap", 5e-5)));
        model.subjectTo(oneNorm(offset).plus(norm(x)).atMost(0.1));

        try (PreparedProblem prepared = solver.prepare(model.compile().newProblem())) {
            prepared.solve();
            assertThat(prepared.sensitivity(0).point()).containsExactly(new double[] {1, 0}, within(1e-6));
        }
    }
}
