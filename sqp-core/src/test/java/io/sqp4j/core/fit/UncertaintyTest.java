package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.Loss;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ResidualBlock;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;

/** The errors of expressions and of likelihoods against closed forms, and confidence intervals against simulations. */
class UncertaintyTest {
    private static final Percentage CLOSE = withinPercentage(1e-4);
    private static final int TRIALS = 1000;

    private final Model model = new Model();
    private final Random random = new Random(1);

    @Test
    void aBandRoundADecayCoversWithFewData() {
        Variable a = model.variable("a").start(2);
        Variable k = model.variable("k").start(0.5);
        Parameter[] y = model.parameters("y", new double[6]);
        model.minimizeSquares(IntStream.range(0, 6)
                .mapToObj(t -> a.times(exp(k.times(-t))).minus(y[t]))
                .toArray(Expression[]::new));
        assertCovers(
                a.times(exp(k.times(-2.5))),
                2 * Math.exp(-1.25),
                6,
                t -> 2 * Math.exp(-0.5 * t) + 0.03 * random.nextGaussian(),
                fit -> fit);
    }

    @Test
    void aRobustSlopeCoversAmongOutliers() {
        Variable[] b = model.variables("b", 2);
        Parameter[] y = model.parameters("y", new double[80]);
        model.minimizeSquares(
                IntStream.range(0, 80)
                        .mapToObj(t -> b[0].plus(b[1].times(t)).minus(y[t]))
                        .toArray(Expression[]::new),
                Loss.huber(1.5));
        assertCovers(
                b[1], 2, 80, t -> 2 * t + (random.nextDouble() < 0.1 ? 30 : 1) * random.nextGaussian(), fit -> fit);
    }

    @Test
    void aRobustDepthFromTwoViewsCovers() {
        Parameter[] y = model.parameters("y", new double[80]);
        ResidualBlock view = ResidualBlock.of(2, Loss.huber(2));
        Variable[][] points = new Variable[20][];
        for (int k = 0; k < points.length; k++) {
            Variable[] p = model.variables("p" + k, 3);
            p[2].start(8);
            for (int camera = 0; camera < 2; camera++) {
                int first = 4 * k + 2 * camera;
                model.addResiduals(
                        view,
                        p[0].minus(camera).dividedBy(p[2]).times(800).minus(y[first]),
                        p[1].dividedBy(p[2]).times(800).minus(y[first + 1]));
            }
            points[k] = p;
        }
        assertCovers(points[0][2], 8, 80, i -> (i % 4 == 2 ? -100 : 0) + random.nextGaussian(), fit -> fit);
    }

    @Test
    void aBiasThatOnlyItsPriorDeterminesCovers() {
        assertCovers(biasWithPrior(Loss.huber(2)), 0, 51, i -> random.nextGaussian(), fit -> fit);
    }

    @Test
    void squaresAreNotPooledWithALossThatIsTighterThanTheNoise() {
        Variable bias = biasWithPrior(Loss.huber(0.3));
        ModelProblem problem = model.compile().newProblem();
        problem.setParameters("y", random.doubles(51, -1, 1).toArray());
        Solution fit = problem.solution(Solver.create().solve(problem));
        assertThat(fit.covariance().standing(bias.index())).isEqualTo(Standing.UNRELIABLE);
    }

    private Variable biasWithPrior(Loss loss) {
        Variable level = model.variable("level");
        Variable bias = model.variable("bias");
        Parameter[] y = model.parameters("y", new double[51]);
        model.minimizeSquares(
                IntStream.range(0, 50)
                        .mapToObj(i -> level.plus(bias).minus(y[i]))
                        .toArray(Expression[]::new),
                loss);
        model.addResiduals(ResidualBlock.of(1, Loss.squared()), bias.minus(y[50]));
        return bias;
    }

    @Test
    void aPointOnACircleCovers() {
        Variable[] p = {model.variable("u").start(0.6), model.variable("v").start(0.8)};
        Parameter[] y = model.parameters("y", new double[8]);
        model.minimizeSquares(
                IntStream.range(0, 8).mapToObj(i -> p[i % 2].minus(y[i])).toArray(Expression[]::new));
        model.subjectTo(p[0].squared().plus(p[1].squared()).equalTo(1));
        assertCovers(p[0], 0.6, 8, i -> (i % 2 == 0 ? 0.6 : 0.8) + 0.05 * random.nextGaussian(), fit -> fit);
    }

    @Test
    void aLogisticSlopeCovers() {
        Variable[] b = model.variables("b", 2);
        Parameter[] y = model.parameters("y", new double[200]);
        model.maximize(sum(200, i -> {
            Expression odds = b[0].plus(b[1].times(i / 100.0));
            return odds.times(y[i]).minus(log(exp(odds).plus(1)));
        }));
        assertCovers(
                b[1],
                1,
                200,
                i -> random.nextDouble() < 1 / (1 + Math.exp(1 - i / 100.0)) ? 1 : 0,
                Solution::asLikelihood);
    }

    @Test
    void proportionsHaveTheMultinomialCovarianceHoweverTheyAreStated() {
        double[] counts = {20, 30, 50};
        Variable[] roots = model.variables("root", 3);
        Arrays.stream(roots).forEach(root -> root.lowerBound(0.01).start(0.5));
        model.maximize(sum(3, i -> log(roots[i]).times(2 * counts[i])));
        model.subjectTo(sum(3, i -> roots[i].squared()).equalTo(1));
        Solution fit = model.solve().asLikelihood();
        assertThat(fit.standardError(roots[0].squared())).isCloseTo(Math.sqrt(0.2 * 0.8 / 100), CLOSE);
        assertThat(fit.covariance().coverageFactor(0.95)).isCloseTo(1.959964, CLOSE);

        Problem plain = Problem.builder(2)
                .start(0.3, 0.3)
                .minimize(p -> -20 * Math.log(p[0]) - 30 * Math.log(p[1]) - 50 * Math.log(1 - p[0] - p[1]))
                .build();
        assertThat(Covariance.ofLikelihood(plain, Solver.create().solve(plain)).get(0, 1))
                .isCloseTo(-0.2 * 0.3 / 100, withinPercentage(0.1));
    }

    @Test
    void aFlatOrKinkedLikelihoodGivesNoNumber() {
        Variable a = model.variable("a").start(1);
        Variable b = model.variable("b").start(2);
        Variable c = model.variable("c").start(1);
        Expression poisson = a.times(b).minus(log(a.times(b)).times(9)).plus(c).minus(log(c).times(4));
        model.minimize(poisson);
        Solution fit = model.solve().asLikelihood();
        assertThat(fit.covariance().standing(0)).isEqualTo(Standing.UNRELIABLE);
        assertThat(fit.standardError(a)).isNaN();
        assertThat(fit.standardError(c)).isCloseTo(2, CLOSE);
        assertThat(fit.standardError(a.times(b))).isCloseTo(3, withinPercentage(1e-2));
        model.minimize(poisson.plus(abs(c.minus(4))));
        assertThat(model.solve().asLikelihood().covariance().message()).contains("kinks", "c.");
    }

    @Test
    void aProductHasAnErrorWhereItsFactorsHaveNone() {
        Variable a = model.variable("a").start(1);
        Variable b = model.variable("b").start(3);
        Variable held = model.variable("held").lowerBound(0);
        Expression level = a.times(b);
        model.minimizeSquares(level.minus(1), level.minus(2), level.minus(6), held.plus(1));
        Solution fit = model.solve();
        assertThat(fit.standardError(level.plus(held))).isCloseTo(Math.sqrt(15.0 / 3 / 3), CLOSE);
        assertThat(fit.standardError(a.plus(b))).isInfinite();
        assertThat(fit.confidenceInterval(exp(held), 0.9)[0]).isNaN();
        assertThatThrownBy(() -> fit.confidenceInterval(a, 95)).hasMessageContaining("level is 95.0");
        assertThatThrownBy(() -> fit.covariance().standardErrorOf(new double[2]))
                .hasMessageContaining("2 entries");
    }

    @Test
    void theGradientOfAnExpressionIsThatOfTheCompiledModel() {
        Variable[] x = model.variables("x", 2);
        model.minimizeSquares(x[0].minus(0.7), x[1].minus(1.3));
        Solution fit = model.solve();
        Expression mixed = Functions.dot(new double[] {2, -3}, x)
                .times(Functions.max(x[0], x[1]).plus(4))
                .minus(Functions.atan2(x[0], x[1].times(3)))
                .plus(Functions.ifElse(x[0].atMost(1), x[0].dividedBy(x[1]), log(x[1].times(-1))));
        model.minimize(mixed);
        double[] expected = new double[2];
        model.compile().newProblem().gradient(fit.result().point(), expected);
        assertThat(fit.gradient(mixed)).containsExactly(expected, within(1e-13));
    }

    @Test
    void aLongChainHasTheVarianceOfARandomWalkAndItsDifferencesSurviveAFreeGauge() {
        int length = 20_000;
        Variable[] x = model.variables("x", length);
        model.minimizeSquares(IntStream.range(1, length)
                .mapToObj(i -> x[i].minus(x[i - 1]).minus(1))
                .toArray(Expression[]::new));
        Solution fit = model.solve();
        Covariance free = fit.covariance().withAbsoluteWeights();
        assertThat(free.standing(7)).isEqualTo(Standing.NOT_IDENTIFIABLE);
        assertThat(free.standardErrorOf(fit.gradient(x[10_007].minus(x[7])))).isCloseTo(100, CLOSE);
        x[0].bounds(0, 0);
        assertThat(model.solve().covariance().withAbsoluteWeights().get(900, length - 1))
                .isCloseTo(900, CLOSE);
    }

    @Test
    void thousandsOfStatesLeaveTheErrorOfAnAccelerationAsItIs() {
        int steps = 4000;
        double h = 1e-3;
        Variable acceleration = model.variable("acceleration");
        Variable[] x = model.variables("x", steps + 1);
        Variable[] v = model.variables("v", steps + 1);
        x[0].bounds(0, 0);
        v[0].bounds(0, 0);
        for (int i = 1; i <= steps; i++) {
            model.subjectTo(x[i].equalTo(x[i - 1].plus(v[i - 1].times(h))));
            model.subjectTo(v[i].equalTo(v[i - 1].plus(acceleration.times(h))));
        }
        model.minimizeSquares(x[steps / 2].minus(1), x[steps].minus(3));
        Covariance covariance = model.solve().covariance().withAbsoluteWeights();
        double slopes = h * h * Math.hypot(2000 * 1999 / 2.0, 4000 * 3999 / 2.0);
        assertThat(covariance.standardError(0)).isCloseTo(1 / slopes, CLOSE);
        assertThat(covariance.degreesOfFreedom()).isEqualTo(1);
    }

    @Test
    void aRepeatedConstraintCostsNoDegreeOfFreedom() {
        Variable[] x = model.variables("x", 3);
        model.minimizeSquares(
                IntStream.range(0, 9).mapToObj(i -> x[i % 3].minus(i)).toArray(Expression[]::new));
        for (int j = 0; j < 3; j++) {
            model.subjectTo(x[j].equalTo(x[(j + 1) % 3]));
        }
        Solution fit = model.solve();
        assertThat(fit.covariance().degreesOfFreedom()).isEqualTo(8);
        assertThat(fit.standardError(x[1])).isCloseTo(Math.sqrt(60.0 / 8 / 9), CLOSE);
    }

    @Test
    void keptStatesChangeNothingWhenTheyGrowRepeatOrHideAPair() {
        for (int count : new int[] {250, 300}) {
            Covariance eliminated = growth(count, 0);
            for (int copies = 1; copies <= 2; copies++) {
                Covariance kept = growth(count, copies);
                assertThat(kept.standardError(0)).isCloseTo(eliminated.standardError(0), withinPercentage(0.01));
                assertThat(kept.standing(1)).isEqualTo(Standing.NOT_IDENTIFIABLE);
                assertThat(kept.degreesOfFreedom()).isEqualTo(count - 2);
            }
        }
    }

    /** Growth at a rate that is the sum of two variables. Every seventh equation is stated so many times; with 0 there are no states. */
    private static Covariance growth(int count, int copies) {
        Model growth = new Model();
        Random noise = new Random(4);
        Expression state = growth.variable("first").start(1);
        Expression factor =
                growth.variable("k").start(0.01).plus(growth.variable("twin")).plus(1);
        Expression[] residuals = new Expression[count];
        for (int i = 0; i < count; i++) {
            residuals[i] = state.minus(Math.pow(1.01, i) + 0.01 * noise.nextGaussian());
            state = state.times(factor);
            if (copies > 0) {
                Variable next = growth.variable("x" + i).start(Math.pow(1.01, i + 1));
                for (int copy = 1; copy <= (i % 7 == 0 ? copies : 1); copy++) {
                    growth.subjectTo(next.times(copy).equalTo(state.times(copy)));
                }
                state = next;
            }
        }
        growth.minimizeSquares(residuals);
        return growth.solve().covariance();
    }

    @Test
    void studentsQuantilesAreThoseOfTheTables() {
        double[][] table = {
            {1, 12.706205}, {2, 4.302653}, {5, 2.570582}, {30, 2.042272}, {1000, 1.962339}, {1001, 1.962337}
        };
        for (double[] row : table) {
            assertThat(StudentT.quantile(0.95, row[0])).isCloseTo(row[1], CLOSE);
        }
    }

    /** The count of a true 95% has a standard deviation of 0.7% of the trials, and three of those are allowed. */
    private void assertCovers(
            Expression quantity, double truth, int count, IntToDoubleFunction datum, UnaryOperator<Solution> reading) {
        ModelProblem problem = model.compile().newProblem();
        int covered = 0;
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            for (int trial = 0; trial < TRIALS; trial++) {
                problem.setParameters(
                        "y", IntStream.range(0, count).mapToDouble(datum).toArray());
                double[] ends =
                        reading.apply(problem.solution(prepared.solve())).confidenceInterval(quantity, 0.95);
                covered += ends[0] <= truth && truth <= ends[1] ? 1 : 0;
            }
        }
        assertThat((double) covered / TRIALS).isCloseTo(0.95, within(0.021));
    }
}
