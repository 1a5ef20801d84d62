package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Listener;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Case;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code resolve()} after a limit. */
class GoingOnTest {
    private static final int MOST_CALLS = 200;

    /** Every step from the feasible start leaves the circle, so for a while the start is the best point. */
    private static Case circle() {
        return Case.from(1, 0)
                .minimize(x -> x[0].plus(-1).squared().plus(x[1].plus(-3).squared()))
                .row(1, Case::squaredNorm, 1);
    }

    private static Case valley() {
        return Case.from(-1.2, 1)
                .minimize(x -> x[1].minus(x[0].squared())
                        .squared()
                        .times(100)
                        .plus(x[0].plus(-1).squared()))
                .row(-Case.OPEN, Case::squaredNorm, 1.5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "max-iterations=1",
                "max-iterations=1 hessian=bfgs",
                "max-iterations=1 globalization=line-search",
                "max-iterations=2 step=barrier",
                "max-evaluations=8"
            })
    void reachesWhatOneLongSolveDoes(String options) {
        for (Case problem : List.of(circle(), valley(), Case.hs071())) {
            Result last = untilDone(problem, options, iteration -> true);
            assertThat(last.status()).isEqualTo(Status.OPTIMAL);
            assertThat(last.point()).containsExactly(problem.solve("").point(), within(1e-5));
        }
    }

    @Test
    void takesTheSameStepsWithTheSameRadiiAsOneLongSolve() {
        List<String> whole = new ArrayList<>();
        List<String> pieces = new ArrayList<>();
        untilDone(valley(), "", recorder(whole));
        untilDone(valley(), "max-iterations=1", recorder(pieces));

        assertThat(whole).hasSizeGreaterThan(10);
        assertThat(pieces).isEqualTo(whole);
    }

    @Test
    void goesOnWithAFit() {
        Model fit = new Model();
        Variable size = fit.variable("size").start(1);
        Variable rate = fit.variable("rate").start(3);
        fit.minimize(Functions.sum(
                8,
                t -> size.times(exp(rate.times(-t)))
                        .minus(5 * Math.exp(-0.4 * t))
                        .squared()));

        assertThat(untilDone(fit.compile().newProblem(), "max-iterations=1", iteration -> true)
                        .point())
                .containsExactly(new double[] {5, 0.4}, within(1e-6));
    }

    @Test
    void aResultOffersTheLastIterateBesideTheBestPoint() {
        List<double[]> seen = new ArrayList<>();
        Result result = Solver.create(Case.options("max-iterations=1"))
                .solve(circle(), iteration -> seen.add(iteration.point()));

        assertThat(result.point()).containsExactly(1, 0);
        assertThat(result.lastIterate()).isEqualTo(seen.get(1)).isNotEqualTo(result.point());
        assertThat(circle().solve("").lastIterate())
                .isEqualTo(circle().solve("").point());
    }

    /** Newton's step on this function overshoots, so a radius that began anew in each call would never let it move. */
    @Test
    void keepsTheRadiusWhileTheProblemChanges() {
        Model model = new Model();
        Variable x = model.variable("x").start(3);
        model.minimize(sqrt(x.minus(model.parameter("centre", 0)).squared().plus(0.01)));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared =
                Solver.create(Case.options("max-iterations=1")).prepare(problem)) {
            Result result = prepared.solve();
            for (int tick = 1; tick <= 30; tick++) {
                problem.setParameter("centre", 0.001 * tick);
                result = prepared.resolve();
            }
            assertThat(result.lastIterate()[0]).isCloseTo(0.03, within(1e-4));
        }
    }

    @Test
    void noticesAChangeThatLeavesTheValuesAtTheLastIterateAlone() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(-5, 5);
        model.minimize(x.squared().squared().minus(x.times(model.parameter("slope", 4))));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertThat(prepared.solve(iteration -> false).status()).isEqualTo(Status.CANCELLED);
            problem.setParameter("slope", 0);
            assertThat(prepared.resolve().point()[0]).isZero();

            problem.setParameter("slope", 4);
            prepared.solve(iteration -> false);
            problem.setVariableBounds(x, -5, 0.5);
            assertThat(prepared.resolve().point()[0]).isEqualTo(0.5);
        }
    }

    private static Result untilDone(Problem problem, String options, Listener listener) {
        try (PreparedProblem prepared = Solver.create(Case.options(options)).prepare(problem)) {
            Result result = prepared.solve(listener);
            for (int call = 0; call < MOST_CALLS && !result.status().isSolved(); call++) {
                result = prepared.resolve(listener);
            }
            return result;
        }
    }

    /** Leaves out each solve's report of its start. */
    private static Listener recorder(List<String> steps) {
        return iteration -> iteration.number() == 0
                || steps.add((float) iteration.objective() + " within " + (float) iteration.trustRadius());
    }
}
