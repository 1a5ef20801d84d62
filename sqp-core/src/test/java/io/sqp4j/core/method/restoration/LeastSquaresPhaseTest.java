package io.sqp4j.core.method.restoration;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import org.junit.jupiter.api.Test;

class LeastSquaresPhaseTest {
    /** Advances until the phase has done what it can, and returns the number of iterations. */
    private static int descend(AtStart solve) {
        WorkingSetSolver workingSet = new WorkingSetSolver(solve.model.program(), solve.system);
        LeastSquaresPhase phase = new LeastSquaresPhase(
                solve.evaluator, solve.iterate, solve.model, workingSet, solve.radius, solve.step);
        phase.begin();
        int iterations = 0;
        while (iterations < 100 && solve.take(phase.advance()) != Progress.STUCK) {
            iterations++;
        }
        return iterations;
    }

    @Test
    void reachesTheNearestPointOfACircleAtNewtonsRate() {
        AtStart solve = new AtStart(Case.from(0.6, 0.8).row(4, Case::squaredNorm, 4), "");

        assertThat(descend(solve)).isLessThan(10);
        assertThat(solve.iterate.current().x).containsExactly(new double[] {1.2, 1.6}, within(0.2));
        assertThat(solve.iterate.current().infeasibility).isLessThan(1e-11);
    }

    @Test
    void spreadsAConflictOverItsRowsAndEnds() {
        AtStart solve = new AtStart(Case.from(5).row(2, x -> x[0], OPEN).row(-OPEN, x -> x[0], 0), "");

        assertThat(descend(solve)).isLessThan(20);
        assertThat(solve.iterate.current().x[0]).isCloseTo(1, within(1e-6));
    }

    @Test
    void staysWithinTheBounds() {
        AtStart solve =
                new AtStart(Case.from(0, 0).row(3, x -> x[0].plus(x[1]), 3).bound(0, 0, 0.5), "");
        descend(solve);

        assertThat(solve.iterate.current().x).containsExactly(new double[] {0.5, 2.5}, within(1e-9));
    }

    @Test
    void cannotLeaveAMaximumOfTheViolation() {
        AtStart solve = new AtStart(Case.from(0, 0).row(1, Case::squaredNorm, 1), "");

        assertThat(descend(solve)).isZero();
    }
}
