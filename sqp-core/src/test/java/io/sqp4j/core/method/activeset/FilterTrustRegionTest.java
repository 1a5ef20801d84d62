package io.sqp4j.core.method.activeset;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Result;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.step.Step;
import org.junit.jupiter.api.Test;

class FilterTrustRegionTest {
    private static FilterTrustRegion begun(AtStart solve, boolean cutsBack) {
        FilterTrustRegion region =
                new FilterTrustRegion(solve.evaluator, solve.iterate, solve.method, solve.radius, cutsBack);
        region.begin();
        return region;
    }

    /** Newton's step on this function overshoots, from 2 to -8. */
    private static AtStart onHyperbola() {
        return new AtStart(Case.from(2).minimize(x -> x[0].squared().plus(1).sqrt()), "");
    }

    @Test
    void aRejectedStepLeavesThePointAndShrinksTheRadius() {
        AtStart solve = onHyperbola();
        Step step = solve.propose(-10);

        assertThat(solve.take(begun(solve, false).attempt(step))).isEqualTo(Progress.REJECTED);
        assertThat(solve.iterate.current().x).containsExactly(2);
        assertThat(solve.radius.value()).isBetween(0.1 * step.size, 0.5 * step.size);
    }

    @Test
    void aCostlyStepIsCutBackInstead() {
        AtStart solve = onHyperbola();

        assertThat(solve.take(begun(solve, true).attempt(solve.propose(-10)))).isEqualTo(Progress.ACCEPTED);
        assertThat(Math.abs(solve.iterate.current().x[0])).isLessThan(2);
    }

    @Test
    void anAcceptableStepOntoABoundIsNeverThrownAway() {
        // The objective turns sharply back at the bound, and has a narrow peak a tenth of the way from it.
        Case problem = Case.from(1)
                .minimize(x -> x[0].plus(x[0].times(-1000).exp().times(0.1))
                        .plus(x[0].plus(-0.1).squared().times(-1e4).exp().times(5)))
                .bound(0, 0, OPEN);
        AtStart solve = new AtStart(problem, "");

        assertThat(solve.take(begun(solve, true).attempt(solve.propose(-1)))).isEqualTo(Progress.ACCEPTED);
        assertThat(solve.iterate.current().objective).isLessThan(0.2);
    }

    /** Each step along the tangent leaves the disc's outside, which is feasible, and loses half of its gain to that slack. */
    @Test
    void aRowThatCurvesAwayFromTheStepIsFollowedInLongSteps() {
        Case outside = Case.from(1, 0.01)
                .minimize(x -> Case.squaredNorm(x).times(1e3).minus(x[1]))
                .row(1, Case::squaredNorm, Case.OPEN);
        Result result = outside.solve("step=inequality");
        assertThat(result.point()).containsExactly(new double[] {0, 1}, within(1e-4));
        assertThat(result.iterations()).isLessThan(80);
    }
}
