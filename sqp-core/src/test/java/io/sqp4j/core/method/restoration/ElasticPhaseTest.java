package io.sqp4j.core.method.restoration;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ElasticPhaseTest {
    private static ElasticPhase begun(AtStart solve, QpSolver solver) {
        ElasticPhase phase = new ElasticPhase(
                solve.evaluator, solve.iterate, solve.model, solve.hessian, solver, solve.radius, solve.step);
        phase.begin();
        return phase;
    }

    /** Advances until the phase ends or the point is feasible, and checks that the violation never rises. */
    private static Progress descend(AtStart solve) {
        ElasticPhase phase = begun(solve, solve.qpSolver);
        Progress progress = Progress.ACCEPTED;
        for (int k = 0; k < 100 && !progress.isDeadEnd() && !solve.stoppingTest.isFeasible(); k++) {
            double before = solve.iterate.current().violation;
            progress = solve.take(phase.advance());
            assertThat(solve.iterate.current().violation).isLessThanOrEqualTo(before);
        }
        return progress;
    }

    @Test
    void leavesAMaximumOfTheViolation() {
        AtStart solve = new AtStart(Case.from(0, 0).row(1, Case::squaredNorm, 1), "");

        assertThat(descend(solve)).isEqualTo(Progress.ACCEPTED);
        assertThat(Math.hypot(solve.iterate.current().x[0], solve.iterate.current().x[1]))
                .isCloseTo(1, within(1e-7));
    }

    @Test
    void provesALeastViolation() {
        AtStart solve = new AtStart(Case.from(3, -2).row(-OPEN, Case::squaredNorm, -1), "");

        assertThat(descend(solve)).isEqualTo(Progress.LEAST_VIOLATION);
        assertThat(solve.iterate.current().x).containsExactly(new double[] {0, 0}, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e-4, 1e-7, 1e-10})
    void zeroMultipliersProveNothing(double violation) {
        AtStart solve = new AtStart(Case.from(1).row(1 + violation, x -> x[0], OPEN), "feasibility-tolerance=1e-12");
        QpSolver idle = (program, solution) -> {
            solution.clear();
            return Outcome.PARTIAL;
        };

        assertThat(begun(solve, idle).advance()).isEqualTo(Progress.STUCK);
    }
}
