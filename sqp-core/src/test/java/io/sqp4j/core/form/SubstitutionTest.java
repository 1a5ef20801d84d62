package io.sqp4j.core.form;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Certificate;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.run.Rule;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An objective variable is taken out, and nothing that the user sees shows it. */
class SubstitutionTest {
    private static boolean substitutes(Result result) {
        return result.trace().stream().anyMatch(entry -> entry.name().equals("substitution"));
    }

    /** The objective and the row may share the node of their multiple of t. */
    @ParameterizedTest
    @CsvSource({"1, 1", "1, -1", "-1, 1", "-1, -1", "3, 3", "-3, -3"})
    void everySpellingOfAnObjectiveVariableIsTakenOut(double inObjective, double inRow) {
        Model model = new Model();
        Variable x = model.variable("x").start(0.1);
        Variable t = model.variable("t");
        Expression cost = x.minus(1).squared().plus(abs(x).times(5));
        model.subjectTo(t.times(inRow).minus(cost.times(inRow)).equalTo(0));
        if (inObjective > 0) {
            model.minimize(t.times(inObjective));
        } else {
            model.maximize(t.times(inObjective));
        }
        Result result = Solver.create().solve(model.compile().newProblem());
        assertThat(substitutes(result)).isTrue();
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {0, 1}, within(1e-7));
    }

    /** A convex cost in three parts, each defined by an equality, and their total by a fourth. */
    private static Model costed(long seed) {
        Random random = new Random(seed);
        Model model = new Model();
        Variable total = model.variable("total");
        Variable[] parts = model.variables("part", 3);
        Variable[] x = model.variables("x", 3);
        Parameter price = model.parameter("price", 1 + random.nextDouble());
        model.subjectTo("budget", sum(x).atLeast(3 + random.nextDouble()));
        model.subjectTo("total", total.times(2).minus(sum(parts)).minus(x[0]).equalTo(random.nextGaussian()));
        for (int k = 0; k < 3; k++) {
            x[k].bounds(-5, k == 1 ? 0.5 : 5).start(0.1);
            Expression cost = exp(x[k].times(0.5))
                    .plus(x[k].minus(price.times(random.nextDouble())).squared());
            model.subjectTo(cost.minus(parts[k].times(1 + k)).equalTo(random.nextGaussian()));
        }
        if (seed % 2 == 0) {
            model.minimize(total.times(3).plus(7));
        } else {
            model.maximize(total.times(-0.5));
        }
        return model;
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void theAnswerAndItsDerivativesAreThoseOfTheModelAsWritten(long seed) {
        ModelProblem problem = costed(seed).compile().newProblem();
        try (PreparedProblem reduced = Solver.create().prepare(problem);
                PreparedProblem whole = Rules.without(() -> Solver.create().prepare(problem), Rule.SUBSTITUTION)) {
            Result ours = reduced.solve();
            Result plain = whole.solve();
            assertThat(substitutes(ours)).isTrue();
            assertThat(substitutes(plain)).isFalse();
            assertThat(ours.status()).isEqualTo(Status.OPTIMAL);
            assertThat(ours.objective()).isCloseTo(plain.objective(), within(1e-7));
            assertThat(ours.point()).containsExactly(plain.point(), within(1e-6));
            assertThat(ours.constraintValues()).containsExactly(plain.constraintValues(), within(1e-6));
            assertThat(ours.multipliers()).containsExactly(plain.multipliers(), within(1e-6));
            assertThat(ours.boundMultipliers()).containsExactly(plain.boundMultipliers(), within(1e-6));
            assertThat(ours.warmStart().variableActivities())
                    .isEqualTo(plain.warmStart().variableActivities());
            assertThat(ours.warmStart().constraintActivities())
                    .isEqualTo(plain.warmStart().constraintActivities());
            assertThat(Certificate.of(problem, ours.point(), ours.multipliers()).verdict())
                    .isEqualTo(Certificate.Verdict.OPTIMAL);

            Sensitivity rates = reduced.sensitivity(0);
            Sensitivity plainRates = whole.sensitivity(0);
            assertThat(rates.caveats()).isEmpty();
            assertThat(rates.objective()).isCloseTo(plainRates.objective(), within(1e-6));
            assertThat(rates.point()).containsExactly(plainRates.point(), within(1e-5));
            assertThat(rates.multipliers()).containsExactly(plainRates.multipliers(), within(1e-5));
            assertThat(reduced.resolveFrom(plain.warmStart()).iterations()).isLessThanOrEqualTo(1);
        }
    }

    @Test
    void aListenerAndALimitSeeTheEliminatedVariables() {
        ModelProblem problem = costed(2).compile().newProblem();
        List<Double> misses = new ArrayList<>();
        Result result = Solver.create(Options.defaults().with("max-iterations", "1"))
                .run(problem, SolveRequest.cold().withListener(iteration -> {
                    misses.add(Math.abs(3 * iteration.point()[0] + 7 - iteration.objective()));
                    return true;
                }));
        assertThat(result.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(misses).hasSize(2).allMatch(miss -> miss < 1e-12);
        assertThat(3 * result.point()[0] + 7).isCloseTo(result.objective(), within(1e-12));
        assertThat(result.lastIterate()[0]).isNotZero();
    }

    @Test
    void aBoundOrANewRightSideBringsTheVariableBack() {
        ModelProblem problem = costed(2).compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            double least = prepared.solve().point()[0];
            problem.setVariableBounds("total", least + 1, Double.POSITIVE_INFINITY);
            Result bounded = prepared.resolve();
            assertThat(substitutes(bounded)).isFalse();
            assertThat(bounded.point()[0]).isCloseTo(least + 1, within(1e-7));

            problem.setVariableBounds("total", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
            double side = prepared.solve().constraintValues()[1];
            problem.setConstraintBounds("total", side + 4, side + 4);
            assertThat(prepared.solve().point()[0]).isCloseTo(least + 2, within(1e-6));
        }
    }

    @Test
    void aSumOfSquaresIsAFitAgain() {
        Model model = new Model();
        Variable a = model.variable("a").start(1);
        Variable k = model.variable("k").start(1);
        Variable misfit = model.variable("misfit");
        model.minimize(misfit);
        model.subjectTo(misfit.equalTo(sum(
                9, i -> a.times(exp(k.times(-i))).minus(3 * Math.exp(-0.2 * i)).squared())));
        Result result = Solver.create().solve(model.compile().newProblem());
        assertThat(result.options().get(Option.HESSIAN)).isEqualTo(Option.Hessian.GAUSS_NEWTON);
        assertThat(result.point()).containsExactly(new double[] {3, 0.2, 0}, within(1e-7));
    }

    @Test
    void kinksInTheDefinitionAreInAConvexPositionAgain() {
        Model model = new Model();
        Variable x = model.variable("x").start(7);
        Variable spread = model.variable("spread");
        model.minimize(spread);
        model.subjectTo(spread.equalTo(sum(5, i -> abs(x.minus(i * i)))));
        Result result = Solver.create().solve(model.compile().newProblem());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {4, 24}, within(1e-7));
        assertThat(result.multipliers()).containsExactly(1);
    }

    @Test
    void aVariableThatAnotherRowUsesOrALinearRowDefinesStays() {
        for (boolean isLinear : new boolean[] {false, true}) {
            Model model = new Model();
            Variable x = model.variable("x").bounds(-1, 1);
            Variable t = model.variable("t");
            model.minimize(t);
            model.subjectTo(t.equalTo(isLinear ? x.times(2) : exp(x)));
            model.subjectTo((isLinear ? x : t.plus(x)).atLeast(-9));
            Result result = Solver.create().solve(model.compile().newProblem());
            assertThat(substitutes(result)).isFalse();
            assertThat(result.objective()).isCloseTo(isLinear ? -2 : Math.exp(-1), within(1e-7));
        }
    }

    @Test
    void aDefinitionThatIsUndefinedEverywhereLeavesAFinitePoint() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(-3, -1);
        Variable t = model.variable("t");
        model.minimize(t);
        model.subjectTo(t.equalTo(log(x)));
        Result result = Solver.create().solve(model.compile().newProblem());
        assertThat(result.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(result.point()).containsExactly(-1, 0);
    }

    @Test
    void aTermThatCancelsKeepsItsDomain() {
        Model model = new Model();
        Variable x = model.variable("x").start(1);
        Variable cost = model.variable("cost");
        Variable refund = model.variable("refund");
        Expression root = x.plus(0.5).pow(2.5);
        model.subjectTo(cost.equalTo(x.plus(1).squared().plus(root)));
        model.subjectTo(refund.equalTo(root));
        model.minimize(cost.minus(refund));
        Result result = Solver.create().solve(model.compile().newProblem());
        // The objective still falls at the domain's edge, so there is no solution. Without the term, x = -1 is one.
        assertThat(result.status().isSolved()).isFalse();
        assertThat(result.point()[0]).isBetween(-0.5, 0.0);
        assertThat(result.constraintValues()).doesNotContain(Double.NaN);
    }

    @Test
    void theRoundOffOfATermThatCancelsIsNoWayDown() {
        for (int k = 1; k < 40; k++) {
            Model model = new Model();
            Variable x = model.variable("x").start(1);
            Variable q = model.variable("q");
            Variable cost = model.variable("cost");
            Variable refund = model.variable("refund");
            double scale = 1 + 0.1 * k;
            model.subjectTo(cost.times(scale)
                    .equalTo(x.squared().plus(1).plus(q.times(0.3)).times(scale)));
            model.subjectTo(refund.equalTo(q.times(0.3)));
            model.minimize(cost.minus(refund));
            assertThat(Solver.create().solve(model.compile().newProblem()).objective())
                    .isCloseTo(1, within(1e-6));
        }
    }

    @Test
    void aWarmSolveKeepsItsWellWhenTheFormChanges() {
        Model model = new Model();
        Variable x = model.variable("x").start(-3);
        Variable t = model.variable("t");
        model.subjectTo("definition", t.minus(x.squared().minus(4).squared()).equalTo(0));
        model.minimize(t);
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            prepared.solveFrom(new double[] {3, 0});
            problem.setConstraintBounds("definition", 1e-3, 1e-3);
            assertThat(prepared.resolve().point()).containsExactly(new double[] {2, 1e-3}, within(1e-6));
        }
    }
}
