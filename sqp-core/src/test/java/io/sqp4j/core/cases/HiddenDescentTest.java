package io.sqp4j.core.cases;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.ifElse;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Certificate;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.TraceEntry;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Points at which the derivatives show no way down, though there is one; and minima at which they show a false one. */
class HiddenDescentTest {
    private final Model model = new Model();

    private static Result assertOptimum(Result result, double objective) {
        assertThat(result.status().isSolved())
                .as("%s %s", result, result.trace())
                .isTrue();
        assertThat(result.objective()).as("%s", result.trace()).isCloseTo(objective, within(1e-5));
        return result;
    }

    private Result assertOptimum(double objective) {
        return assertOptimum(model.solve().result(), objective);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachPairOfAComplementarityFindsItsBranch(boolean asProducts) {
        double[] origins = {5e6, 0, 0, 0};
        for (int pulled = 0; pulled < origins.length; pulled++) {
            Model pairs = new Model();
            Expression[] u = new Expression[origins.length];
            Arrays.setAll(
                    u,
                    j -> pairs.variable("x" + j)
                            .lowerBound(origins[j])
                            .start(origins[j])
                            .minus(origins[j]));
            int chosen = pulled;
            pairs.minimize(sum(u.length, j -> u[j].minus(j == chosen ? 1 : -1).squared()));
            for (int j = 0; j < u.length; j += 2) {
                pairs.subjectTo((asProducts ? u[j].times(u[j + 1]) : min(u[j], u[j + 1])).atMost(0));
            }
            assertOptimum(pairs.solve().result(), 3);
        }
    }

    @Test
    void aWarmSolveLeavesTheCornerOfAProductInSmallUnits() {
        Variable x = model.variable("x").lowerBound(0).start(1e-4);
        Variable y = model.variable("y").lowerBound(0).start(1e-4);
        Parameter target = model.parameter("target", 0);
        model.minimize(x.times(1e4).minus(target).squared().plus(y.times(1e4).squared()));
        model.subjectTo(x.times(y).equalTo(0));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            prepared.solve();
            problem.setParameter(target, 1);
            assertOptimum(prepared.resolve(), 0);
        }
    }

    @Test
    void aKinkInsideAnotherLeadsDown() {
        Variable x = model.variable("x");
        model.minimize(
                x.squared().times(4).plus(abs(max(x, model.variable("y")))).plus(x.dividedBy(2)));

        assertOptimum(-1.0 / 64);
    }

    @Test
    void theOtherBranchOfAChoiceLeadsDown() {
        Variable x = model.variable("x");
        model.minimize(ifElse(x.atLeast(0), x.squared(), x.squared().plus(x)));

        assertOptimum(-0.25);
    }

    @Test
    void aNormLeavesItsApexWhereItTiesInAMaximum() {
        Variable x = model.variable("x").upperBound(0);
        Variable y = model.variable("y").lowerBound(-2);
        model.minimize(max(
                        y.minus(x).times(2),
                        norm(y.minus(x), y.times(2), x.times(3).plus(y.times(2))))
                .plus(y.times(4))
                .minus(x.times(9)));

        assertOptimum(-2);
    }

    @Test
    void aSolveGoesOnAlongAKinkThatItHasStalledOn() {
        Variable x = model.variable("x").start(0.7);
        Variable y = model.variable("y").start(0.4);
        model.minimize(sin(abs(x.minus(y)))
                .times(3)
                .plus(x.minus(1).squared())
                .plus(y.minus(1.5).squared()));

        assertThat(assertOptimum(0.125).trace()).extracting(TraceEntry::name).contains("local-lifting");
    }

    @Test
    void anEntropyLeavesATinyStart() {
        Variable x = model.variable("x").bounds(0, 1).start(1e-30);
        model.minimize(x.times(log(x)).plus(1));

        assertOptimum(1 - 1 / Math.E);
    }

    @Test
    void aRoundedObjectiveIsFollowedOffAWideTread() {
        Problem problem = Problem.builder(1)
                .minimize(x -> Math.rint(100 * Math.pow(x[0] / 1000 - 3, 2)) / 100)
                .build();

        assertOptimum(Solver.create().solve(problem), 0);
    }

    @Test
    void aRoundedRowIsNotCalledInfeasibleOnAWideTread() {
        Problem problem = Problem.builder(1)
                .minimize(x -> x[0] / 1000)
                .constraints(
                        new double[] {5},
                        new double[] {Double.POSITIVE_INFINITY},
                        (x, c) -> c[0] = Math.rint(x[0]) / 1000)
                .build();

        Result result = Solver.create().solve(problem);

        assertThat(result.infeasibility()).as("%s", result).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 5e6})
    void declaredNoiseIsAllowedFor(double origin) {
        Problem problem = Problem.builder(2)
                .minimize(x ->
                        Math.rint(1000 * (Math.pow(x[0] - origin - 1, 2) + 4 * Math.pow(x[1] - x[0] - 1, 2))) / 1000)
                .start(origin - 2, origin + 5)
                .build();

        Result result =
                Solver.create(Options.defaults().with(Option.NOISE, 5e-4)).solve(problem);

        assertThat(result.status().isSolved()).as("%s", result).isTrue();
        assertThat(result.objective()).isLessThan(5e-3);
    }

    @Test
    void declaredNoiseGetsPastARippleThatLooksSmooth() {
        Problem problem = Problem.builder(1)
                .minimize(x -> Math.pow(x[0] - 3, 2) + 1e-3 * Math.sin(1e4 * x[0]))
                .build();

        Result result =
                Solver.create(Options.defaults().with(Option.NOISE, 1e-3)).solve(problem);

        assertThat(result.point()[0]).as("%s", result).isCloseTo(3, within(0.1));
    }

    @Test
    void nearlyParallelLinearRowsAreNotCalledInfeasible() {
        Variable x = model.variable("x");
        Variable y = model.variable("y");
        model.subjectTo(x.minus(y).atLeast(1));
        model.subjectTo(x.times(1 - 1e-5).minus(y).atMost(0));
        model.minimize(x.times(1e-5));

        assertOptimum(1);
    }

    @Test
    void aSlackConeDoesNotHoldItsApex() {
        Variable x = model.variable("x").start(-3);
        Variable y = model.variable("y").start(1);
        model.minimize(y.minus(x.times(2)));
        model.subjectTo(norm(x, y).atMost(x.times(0.25).plus(1)));
        model.subjectTo(x.equalTo(y));
        assertOptimum(-1 / (Math.sqrt(2) - 0.25));
    }

    /** Only a narrow cone of directions leads down from the apex, and the norm has too many entries to be lifted at first. */
    @Test
    void aTallNormLeavesItsApex() {
        Variable[] x = model.variables("x", 3);
        Variable t = model.variable("t").bounds(0, 1);
        Arrays.stream(x).forEach(entry -> entry.start(1));
        Random random = new Random(9);
        double[] squares = new double[3];
        Expression[] entries = new Expression[2000];
        for (int i = 0; i < entries.length; i++) {
            double weight = random.nextGaussian();
            squares[i % 3] += weight * weight;
            entries[i] = x[i % 3].minus(1).times(weight);
        }
        model.subjectTo(norm(entries).atMost(t));
        model.minimize(t.minus(sum(3, j -> x[j].minus(1).times(1.01 * Math.sqrt(squares[j] / 3))))
                .plus(1));
        assertOptimum(0.99);
        assertThat(Certificate.of(model.compile().newProblem(), new double[] {1, 1, 1, 0}, new double[] {-1})
                        .passed())
                .isFalse();
    }

    @Test
    void aNegativeCapOnANormIsInfeasible() {
        Variable[] x = model.variables("x", 3);
        model.subjectTo(norm(x[0].minus(0.3), x[1].minus(0.7), x[2]).atMost(-1e-3));
        model.maximize(sum(x));
        assertThat(model.solve().status()).isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e7, 1e8, 1e9})
    void aSlightSlopeOutlastsATermThatDiesAway(double reach) {
        Variable x = model.variable("x").bounds(0, reach);
        Variable y = model.variable("y").bounds(0, 1e5);
        model.minimize(exp(x.times(-5)).minus(x.times(0.1 / reach)).minus(y.times(1e-4)));
        assertOptimum(-10.1);
    }

    /** Far from its bend a hyperbola has almost no curvature, which suggests a unit that is far too large. */
    @ParameterizedTest
    @ValueSource(doubles = {1e2, 1e4, 1e5, 1e6, 1e7})
    void aDistantSharpBendIsNoKink(double bend) {
        Variable x = model.variable("x");
        Variable y = model.variable("y");
        model.minimize(x.minus(1)
                .squared()
                .times(100)
                .plus(sqrt(y.minus(bend).squared().plus(1)).dividedBy(bend)));
        assertOptimum(1 / bend);
    }

    /** The objective is nearly constant on the plane, so its slope from the apex is slight beside its gradient. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-1, 1e-2, 1e-3})
    void aSlightSlopeLeadsFromAnApex(double lead) {
        Variable[] w = model.variables("w", 2);
        Variable t = model.variable("t").bounds(0, 0.1);
        model.subjectTo(sum(w).equalTo(1));
        model.subjectTo(norm(w[0].minus(0.4), w[1].minus(0.6)).atMost(t));
        model.maximize(w[0].times(1 + lead).plus(w[1]));
        assertOptimum(1 + lead * (0.4 + 0.1 / Math.sqrt(2)));
        assertThat(Certificate.of(model.compile().newProblem(), new double[] {0.4, 0.6, 0}, new double[2])
                        .passed())
                .isFalse();
    }

    @Test
    void aBoundWithNoMultiplierHidesNoSaddle() {
        Variable x = model.variable("x").bounds(0, 1);
        Variable z = model.variable("z").bounds(-1, 2);
        Variable w = model.variable("w").bounds(0, 3);
        model.minimize(sum(
                x.times(3),
                x.times(w).negated(),
                x.times(z).times(-3),
                x.squared().times(2),
                w.times(-3)));
        assertOptimum(-13);
    }

    @Test
    void oneFlatVariableIsTriedAlone() {
        Variable x = model.variable("x").bounds(0, 3).start(0);
        Variable y = model.variable("y").bounds(-1, 3).start(0);
        model.minimize(y.pow(3).plus(x.pow(3).times(20)));
        assertOptimum(-1);
    }

    @Test
    void anObjectiveThatOverflowsOnTheWayKeepsAFiniteUnit() {
        Expression u = model.variable("u").start(1e9 - 1.75).minus(1e9);
        Expression v =
                model.variable("v").lowerBound(1e9 + 2).start(1e9 - 0.375).minus(1e9);
        model.minimize(exp(u.times(2).minus(5).times(0.25)));
        model.subjectTo(u.times(-3).plus(v.times(2)).between(-2, 1));
        Solver barrier = Solver.create(Options.defaults().with(Option.STEP, Option.Step.BARRIER));
        assertOptimum(model.solve(barrier).result(), Math.exp(-0.75));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "barrier"})
    void aConcaveKinkLeadsFromTheApexOfANorm(String step) {
        Variable x = model.variable("x").bounds(-4, 4).start(3);
        Expression u = x.minus(1);
        model.minimize(norm(abs(u).times(2), u.times(2))
                .minus(max(u.times(2), u.times(-3)))
                .plus(u.times(1.5)));
        assertOptimum(
                model.solve(Solver.create(Options.defaults().with("step", step)))
                        .result(),
                5 * (Math.sqrt(8) - 4.5));
    }

    /** Before the cap is raised it leaves no point, or the apex alone; or there is no solve before. */
    @ParameterizedTest
    @CsvSource({"1e8, 1, -0.01", "1e9, 1, -0.01", "1e8, 1, 0", "1e9, 1e4, 0", "1e6, 1e4, 0", "1e9, 1e4, NaN"})
    void leavesAnApexInAnyUnits(double wealth, double weight, double firstCap) {
        Variable[] holdings = model.variables("holding", 3);
        Variable risk = model.variable("risk");
        Parameter cap = model.parameter("cap", 0);
        Expression[] active = new Expression[3];
        for (int i = 0; i < 3; i++) {
            active[i] = holdings[i]
                    .lowerBound(0)
                    .start(wealth / 3)
                    .minus(wealth / 3)
                    .times(weight);
        }
        model.subjectTo(sum(holdings).equalTo(wealth));
        model.subjectTo(norm(active).atMost(risk));
        model.subjectTo(risk.atMost(cap));
        model.maximize(sum(holdings[0].times(0.02), holdings[1].times(0.08), holdings[2].times(0.05)));
        ModelProblem problem = model.compile().newProblem();

        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            if (!Double.isNaN(firstCap)) {
                problem.setParameter(cap, firstCap * wealth * weight);
                assertThat(prepared.solve().status() == Status.INFEASIBLE).isEqualTo(firstCap < 0);
            }
            problem.setParameter(cap, 0.1 * wealth * weight);

            assertThat(prepared.resolve().objective() / wealth).isCloseTo(0.05 + 0.003 * Math.sqrt(2), within(1e-6));
        }
    }

    /** In d, the minimum of 1 + gᵀd + ½‖d‖² + 2‖d‖ is 1 - ½(‖g‖ - 2)², by soft thresholding. Neither variable gains alone. */
    @ParameterizedTest
    @CsvSource({"1e-3, 1e3", "100, 1", "1e6, 1e6", "1e-6, 1"})
    void variablesOfDifferentUnitsLeaveAnApexTogether(double firstUnit, double secondUnit) {
        Expression[] d = {
            model.variable("x").dividedBy(firstUnit), model.variable("y").dividedBy(secondUnit)
        };
        model.minimize(sum(2, j -> d[j].times(1.9).plus(d[j].squared().times(0.5)))
                .plus(norm(d).times(2))
                .plus(1));
        ModelProblem problem = model.compile().newProblem();

        assertThat(Certificate.of(problem, new double[2], new double[0]).passed())
                .isFalse();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertOptimum(
                    prepared.solveFrom(new double[] {1e-25 * firstUnit, -3e-26 * secondUnit}),
                    1 - Math.pow(1.9 * Math.sqrt(2) - 2, 2) / 2);
        }
    }
}
