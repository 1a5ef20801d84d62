package io.sqp4j.core.method.barrier;

import static io.sqp4j.core.cases.Case.OPEN;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Case;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BarrierStepTest {
    private static final Solver AUTO = Solver.create(Options.defaults());

    /** A rope that sags onto a floor, which about half of its points end on. */
    private static Problem rope(int points) {
        Model model = new Model();
        Variable[] height = model.variables("height", points);
        for (Variable point : height) {
            point.lowerBound(-0.3);
        }
        height[0].bounds(0, 0);
        height[points - 1].bounds(0, 0);
        model.minimize(sum(
                points - 1,
                k -> height[k + 1]
                        .minus(height[k])
                        .times(points)
                        .squared()
                        .plus(1)
                        .pow(0.75)
                        .plus(height[k].times(25))));
        return model.compile().newProblem();
    }

    @Test
    void autoTurnsToItWhenManyBoundsAreInDoubtAndWarmSolvesGoOnWithout() {
        try (PreparedProblem prepared = AUTO.prepare(rope(1000))) {
            Result cold = prepared.solve();
            Result warm = prepared.resolve();
            Result activeSet = Solver.create(Case.options("step=inequality")).solve(rope(1000));

            assertThat(cold.status()).isEqualTo(Status.OPTIMAL);
            assertThat(cold.options().get(Option.STEP)).isEqualTo(Option.Step.BARRIER);
            assertThat(cold.point()).containsExactly(activeSet.point(), within(1e-5));
            assertThat(cold.count(Count.FACTORIZATIONS)).isLessThan(activeSet.count(Count.FACTORIZATIONS));
            assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
            assertThat(warm.count(Count.FACTORIZATIONS)).isLessThanOrEqualTo(3);
        }
    }

    @Test
    void autoKeepsTheProgressOfAFeasiblePointWhenItTurns() {
        // A chain of curved valleys is descended link by link, which outlasts the active-set step's allowance.
        Model model = new Model();
        Variable[] x = model.variables("x", 300);
        for (Variable link : x) {
            link.bounds(-5, 5);
        }
        model.minimize(sum(
                x.length - 1,
                k -> x[k + 1].minus(x[k].squared()).squared().times(100).plus(x[k].times(x[k].minus(2)))));
        List<Double> objectives = new ArrayList<>();

        Result result = AUTO.solve(model.compile().newProblem(), iteration -> objectives.add(iteration.objective()));

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.options().get(Option.STEP)).isEqualTo(Option.Step.BARRIER);
        assertThat(objectives).containsOnlyOnce(objectives.get(0));
    }

    @Test
    void autoKeepsTheActiveSetStepForASmallProblem() {
        assertThat(Case.hs071().solve("").options().get(Option.STEP)).isEqualTo(Option.Step.INEQUALITY);
    }

    @Test
    void limitsHoldInTheMiddleOfIt() {
        Result result =
                Solver.create(Case.options("step=barrier max-iterations=3")).solve(rope(200));

        assertThat(result.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(result.iterations()).isEqualTo(3);
    }

    @Test
    void noFunctionSeesAPointOutsideTheBounds() {
        List<Double> seen = new ArrayList<>();
        Problem problem = Problem.builder(1)
                .minimize(x -> {
                    seen.add(x[0]);
                    return 100 * x[0] + x[0] * x[0];
                })
                .bounds(new double[] {1}, new double[] {2})
                .start(new double[] {5})
                .build();

        Result result = Solver.create(Case.options("step=barrier")).solve(problem);

        assertThat(result.point()[0]).isCloseTo(1, within(1e-8));
        assertThat(seen).isNotEmpty().allMatch(x -> x >= 1 && x <= 2);
    }

    @Test
    void itEscapesTheJamOfWaechterAndBiegler() {
        // Steps that meet the linearised rows and stay inside the bounds cannot get past x = -1.
        Case problem = Case.from(-2, 1, 1)
                .minimize(x -> x[0])
                .row(1, x -> x[0].squared().minus(x[1]), 1)
                .row(0.5, x -> x[0].minus(x[2]), 0.5)
                .bound(1, 0, OPEN)
                .bound(2, 0, OPEN);

        Result result = problem.solve("step=barrier");

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(1, within(1e-6));
    }

    @Test
    void anUnboundedProblemIsNamed() {
        Case problem = Case.from(1, 1)
                .maximize(x -> x[0].plus(x[1]))
                .row(0, x -> x[0].minus(x[1]), OPEN)
                .bound(1, 0, OPEN);

        assertThat(problem.solve("step=barrier").status()).isEqualTo(Status.UNBOUNDED);
    }

    @Test
    void withNoObjectiveItStopsAtTheFirstFeasiblePointWithNoMultipliers() {
        Model model = new Model();
        Variable x = model.variable("x").lowerBound(0).start(5);
        Variable y = model.variable("y").lowerBound(0).start(5);
        model.subjectTo(x.squared().plus(y.squared()).atMost(1));
        Result result = Solver.create(Case.options("step=barrier"))
                .solve(model.compile().newProblem());

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.multipliers()).containsExactly(0);
        assertThat(result.iterations()).isLessThan(10);
    }

    @Test
    void rowsWithNoSlopeAtTheStartDoNotHoldItThere() {
        Model model = new Model();
        Variable[] real = model.variables("real", 100);
        Variable[] imaginary = model.variables("imaginary", real.length);
        for (int k = 0; k < real.length; k++) {
            model.subjectTo(real[k].squared().plus(imaginary[k].squared()).atLeast(1));
        }
        model.minimize(sum(
                real.length, k -> real[k].squared().plus(imaginary[k].squared().times(2))));

        Result result = Solver.create(Case.options("step=barrier"))
                .solve(model.compile().newProblem());

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.options().get(Option.STEP)).isEqualTo(Option.Step.BARRIER);
        assertThat(result.objective()).isCloseTo(real.length, within(1e-5));
        assertThat(result.iterations()).isLessThan(30);
    }
}
