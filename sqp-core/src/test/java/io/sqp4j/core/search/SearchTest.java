package io.sqp4j.core.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.loop.Position;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;

/** Each attempt of a solve, and each solve of a prepared problem, must start from the same clean state. */
class SearchTest {
    private static Assembly partsOf(Problem problem) {
        Options options = Options.defaults();
        Form form = new Forms(problem, 1, false).current(null);
        return new Assembly(form, options, Backends.of(options), new Statistics(), new Budget(), new Assembly.Stages());
    }

    private static Ending solve(Assembly parts) {
        return parts.search.solve(SolveRequest.cold(), SolveRequest.cold(), false);
    }

    @Test
    void aLaterAttemptStopsByTheSameTest() {
        Case flat = Case.from(0).minimize(x -> x[0].squared().plus(-1).squared().times(1e-7));
        Assembly first = partsOf(flat);
        solve(first);
        Assembly later = partsOf(flat);
        later.evaluator.callbacks.statistics.add(Count.ITERATIONS);
        solve(later);
        assertThat(Math.abs(first.search.end().x[0])).isCloseTo(1, within(1e-3));
        assertThat(later.search.end().x).containsExactly(first.search.end().x);
    }

    @Test
    void aLaterAttemptSeeksFullFeasibilityAgain() {
        Assembly parts = partsOf(Case.hs071());
        parts.evaluator.tolerances.setRelaxed(true);
        solve(parts);
        assertThat(parts.evaluator.tolerances.feasibility()).isEqualTo(Option.FEASIBILITY_TOLERANCE.defaultValue());
    }

    @Test
    void startBoundMultipliersGiveTheFirstWorkingSet() {
        Model model = new Model();
        Variable[] x = model.variables("x", 3);
        model.minimize(x[0].bounds(0, 1)
                .startMultiplier(1)
                .minus(x[1].bounds(0, 1).start(1).startMultiplier(-1))
                .plus(x[2].bounds(0, 1).start(0.5).startMultiplier(1e-9).squared()));
        AtStart solve = new AtStart(model.compile().newProblem(), "");
        Position position =
                new Position(solve.evaluator, solve.iterate, solve.subproblems, solve.scales, solve.judge, null);
        Starts starts = new Starts(solve.evaluator, solve.iterate, solve.subproblems, position);
        starts.expect(SolveRequest.cold());
        starts.read(Attempt.ACTIVE_SET);
        assertThat(solve.step.solution.activity).containsExactly(Activity.LOWER, Activity.UPPER, Activity.FREE);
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
        assertThat(Rules.attempts(result)).startsWith("active-set", "barrier").endsWith("central-barrier");
    }
}
