package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Bound;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Relaxation;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RelaxationTest {
    private final Solver solver = Solver.create();
    private final Model m = new Model();

    @ParameterizedTest
    @ValueSource(strings = {"turnover", "tracking"})
    void theRelaxationSufficesAndALittleLessDoesNot(String limit) {
        ModelProblem problem = Rebalancing.of(60, 0.05);
        double before = problem.constraintUpper(limit);

        Relaxation least = Relaxation.builder(problem).constraint(limit, 1).find(solver);

        assertThat(least.isProved()).isTrue();
        assertThat(problem.constraintUpper(limit)).isEqualTo(before);
        least.applyTo(problem);
        assertThat(problem.constraintUpper(limit)).isCloseTo(before + least.cost(), within(1e-15));
        Result applied = solver.solve(problem);
        assertThat(applied.status().isSolved()).isTrue();
        assertThat(applied.objective()).isEqualTo(least.best().orElseThrow().objective());
        problem.setConstraintBounds(limit, Double.NEGATIVE_INFINITY, before + 0.998 * least.cost());
        assertThat(solver.solve(problem).status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void theCheaperBoundMovesAndTheBestPointComesWithIt() {
        Variable x = m.variable("x").bounds(0, 1);
        Variable y = m.variable("y").bounds(0, 1);
        Variable z = m.variable("z");
        m.subjectTo("demand", x.plus(y.times(2)).equalTo(5));
        m.minimize(z.minus(x).squared().plus(y));
        Relaxation.Builder builder =
                Relaxation.builder(m.compile().newProblem()).constraint("demand", 1);

        Relaxation byDemand = builder.variable("y", 3).find(solver);
        Relaxation byBound = builder.variable(y.index(), Bound.Side.UPPER, 1).find(solver);

        assertThat(byDemand.changes())
                .singleElement()
                .extracting(Relaxation.Change::bound)
                .hasToString("demand >= 5.0");
        assertThat(byDemand.cost()).isCloseTo(2, within(1e-4));
        assertThat(byBound.changes())
                .singleElement()
                .extracting(Relaxation.Change::bound)
                .hasToString("y <= 1.0");
        assertThat(byBound.best().orElseThrow().point()).containsExactly(new double[] {1, 2, 1}, within(1e-4));
    }

    @Test
    void itSaysWhenNoMoveIsEnoughOrNoneIsNeeded() {
        Relaxation hopeless =
                Relaxation.builder(Rebalancing.of(20, 0.05)).variable("w[0]", 1).find(solver);
        Relaxation idle = Relaxation.builder(Rebalancing.of(20, 2))
                .constraint("tracking", 1)
                .find(solver);

        assertThat(hopeless.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(hopeless.best()).isEmpty();
        assertThat(hopeless.cost()).isNaN();
        assertThat(idle.changes()).isEmpty();
        assertThat(idle.best().orElseThrow().status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void badNamesAndWeightsAreRefused() {
        Relaxation.Builder builder = Relaxation.builder(Rebalancing.of(20, 0.05));

        assertThatThrownBy(() -> builder.constraint("w[0]", 1)).hasMessage("the problem has no constraint named w[0]");
        assertThatThrownBy(() -> builder.constraint("budget", 0)).hasMessageContaining("the weight of budget is 0.0");
        assertThatThrownBy(() -> builder.variable(25, Bound.Side.BOTH, 1))
                .hasMessageContaining("no variable with index 25");
    }

    @Test
    void aLocalMinimumOfTheMoveCostsAFeasibleRequestNothing() {
        Variable x = m.variable("x").bounds(-3, 1).start(0.5);
        Variable square = m.variable("square");
        m.subjectTo(square.equalTo(x.squared()));
        m.subjectTo("floor", square.atLeast(4));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .constraint("floor", 1)
                .find(solver);

        assertThat(least.cost()).isZero();
        assertThat(least.isProved()).isTrue();
        assertThat(least.best().orElseThrow().point()[0]).isLessThan(-1.99);
    }

    /** The elastic solve of this model ends with a speck left in its cheapest slack. */
    @Test
    void aFeasibleRequestIsNotMovedByASpeck() {
        Variable a = m.variable("a").upperBound(4);
        Variable b = m.variable("b");
        Variable c = m.variable("c").lowerBound(-1);
        Variable d = m.variable("d").upperBound(2);
        m.subjectTo("first", b.plus(c.times(3)).atLeast(-4));
        m.subjectTo(
                "second",
                max(
                                max(d.times(3).minus(3), c.minus(2)),
                                a.plus(c.times(4)).plus(d.times(2)).plus(3))
                        .atMost(-1));
        m.subjectTo("third", max(a.plus(b), c.minus(2)).atMost(6));
        m.subjectTo(
                "cheap",
                max(
                                a.times(3)
                                        .plus(b.times(3))
                                        .minus(c)
                                        .minus(d.times(4))
                                        .minus(1),
                                c.times(3).minus(b).plus(d).plus(2))
                        .atMost(2));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .constraint("first", 1)
                .constraint("second", 2)
                .constraint("third", 30)
                .constraint("cheap", 0.1)
                .variable("d", 4)
                .find(solver);

        assertThat(least.changes()).isEmpty();
        assertThat(least.cost()).isZero();
    }

    /** The relaxation is at x = y = -2, where the search does not go. */
    @Test
    void aLocalFailureDoesNotSayThatNoMoveIsEnough() {
        Variable x = m.variable("x").bounds(0, 5).start(2);
        Variable y = m.variable("y").bounds(0, 5).start(2);
        m.subjectTo(sqrt(x.times(y)).atLeast(2));
        m.subjectTo(x.plus(y).atMost(2));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .variable("x", 1)
                .variable("y", 1)
                .find(solver);

        assertThat(least.isProved()).isFalse();
        assertThat(least.message()).contains("one may exist").doesNotContain("No move");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1e-8})
    void aRowOfTinyTermsMovesBesideALargeMove(double size) {
        Variable x = m.variable("x").bounds(0, 1);
        Variable y = m.variable("y").bounds(0, 1);
        m.subjectTo("budget", x.plus(y).equalTo(1));
        m.subjectTo("variance", x.squared().plus(y.squared()).times(size).atMost(0.4 * size));
        m.subjectTo("floor", m.variable("z").bounds(0, 1).atLeast(2));
        m.maximize(x);
        ModelProblem problem = m.compile().newProblem();

        Relaxation least = Relaxation.builder(problem)
                .constraint("variance", 1)
                .constraint("floor", 1)
                .find(solver);
        least.applyTo(problem);

        assertThat(problem.constraintUpper("variance")).isCloseTo(0.5 * size, within(1e-3 * size));
        assertThat(solver.solve(problem).status()).isEqualTo(Status.OPTIMAL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"constraint root", "the objective"})
    void aMoveOutOfADomainIsNoRelaxation(String function) {
        Variable x = m.variable("x").lowerBound(0).start(1);
        m.subjectTo("sell", x.atMost(-1));
        if (function.equals("the objective")) {
            m.maximize(sqrt(x));
        } else {
            m.subjectTo("root", sqrt(x).atLeast(-5));
        }

        Relaxation least =
                Relaxation.builder(m.compile().newProblem()).variable("x", 1).find(solver);

        assertThat(least.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(least.isProved()).isFalse();
        assertThat(least.changes()).isEmpty();
        assertThat(least.best()).isEmpty();
        assertThat(least.message()).contains(function + " is undefined");
    }

    @ParameterizedTest
    @ValueSource(strings = {"root", "sell"})
    void anUndefinedRowIsReportedByItsName(String negotiable) {
        Variable x = m.variable("x").start(-1);
        m.subjectTo("root", sqrt(x).atMost(2));
        m.subjectTo("sell", x.atMost(-0.5));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .constraint(negotiable, 1)
                .find(solver);

        assertThat(least.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(least.message()).contains("constraint root");
    }

    /** The rows meet at y = 1e10, where a solve may or may not go. */
    @Test
    void nearlyParallelRowsGiveNoRelaxationThatIsInfeasible() {
        Variable x = m.variable("x");
        Variable y = m.variable("y");
        m.subjectTo("a", x.minus(y).atLeast(1));
        m.subjectTo("b", x.minus(y.times(1 + 1e-10)).atMost(0));

        Relaxation least =
                Relaxation.builder(m.compile().newProblem()).constraint("a", 1).find(solver);

        assertThat(least.best().map(Result::status).orElse(least.status())).isNotEqualTo(Status.INFEASIBLE);
        assertThat(least.isProved()).isEqualTo(least.best().isPresent());
    }

    @Test
    void aRelaxationStandsWhenOnlyItsBestPointIsOutOfReach() {
        Variable x = m.variable("x").bounds(0, 1);
        Variable y = m.variable("y").start(-1.2);
        Variable z = m.variable("z").start(1);
        m.subjectTo("floor", x.atLeast(2));
        m.minimize(z.minus(y.squared()).squared().times(1e4).plus(y.minus(1).squared()));
        Solver hasty = Solver.create(solver.options().with(Option.MAX_ITERATIONS, 10));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .constraint("floor", 1)
                .find(hasty);

        assertThat(least.cost()).isCloseTo(1, within(2e-3));
        assertThat(least.best().orElseThrow().status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(least.message()).contains("the best was not found");
    }
}
