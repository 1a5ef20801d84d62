package io.sqp4j.core.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;

/** Each path of a solve, and each solve of a prepared problem, must start from the same clean state. */
class PathsTest {
    private static SolverContext contextOf(Problem problem) {
        return new SolverContext(problem, Options.defaults(), Backends.of(Options.defaults()));
    }

    @Test
    void aLaterPathStopsByTheSameTest() {
        Case flat = Case.from(0).minimize(x -> x[0].squared().plus(-1).squared().times(1e-7));
        SolverContext first = contextOf(flat);
        new PathRunner(first).cold(null, null);
        SolverContext later = contextOf(flat);
        later.statistics.add(Count.ITERATIONS);
        new PathRunner(later).cold(null, null);

        assertThat(Math.abs(first.best.x[0])).isCloseTo(1, within(1e-3));
        assertThat(later.best.x).containsExactly(first.best.x);
    }

    @Test
    void aLaterPathSeeksFullFeasibilityAgain() {
        SolverContext context = contextOf(Case.hs071());
        context.beginPath(Path.COLD);
        context.evaluator.tolerances.setRelaxed(true);
        context.beginPath(Path.COLD);

        assertThat(context.evaluator.tolerances.feasibility()).isEqualTo(Option.FEASIBILITY_TOLERANCE.defaultValue());
    }

    @Test
    void startBoundMultipliersGiveTheFirstWorkingSet() {
        Model model = new Model();
        Variable[] x = model.variables("x", 3);
        model.minimize(x[0].bounds(0, 1)
                .startMultiplier(1)
                .minus(x[1].bounds(0, 1).start(1).startMultiplier(-1))
                .plus(x[2].bounds(0, 1).start(0.5).startMultiplier(1e-9).squared()));
        SolverContext context = contextOf(model.compile().newProblem());
        context.beginPath(Path.COLD);
        new StartPoint(context).read(null);

        assertThat(context.step.solution.activity).containsExactly(Activity.LOWER, Activity.UPPER, Activity.FREE);
    }

    @Test
    void aFeasiblePocketFarFromEveryNearbyStartIsFound() {
        // The row has a local maximum below zero at the start, and is positive only beyond 40.
        Case problem = Case.from(0)
                .minimize(x -> x[0])
                .row(0, x -> x[0].squared().times(x[0].plus(-40)).plus(-1), Case.OPEN)
                .bound(0, -5, 100);

        Result result = problem.solve("");

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()[0]).isBetween(40.0, 40.001);
    }
}
