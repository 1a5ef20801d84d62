package io.sqp4j.core.qp.workingset;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkingSetSolverTest {
    /** The step towards (5, 5) crosses a bound or a row, which lies at some distance from the start. */
    @ParameterizedTest
    @CsvSource({
        "SETTLED_MINIMUM, 1, 9, false",
        "SETTLED_MINIMUM, 9, 1, false",
        "SETTLED_MINIMUM, 0.05, 0.05, true",
        "MINIMUM, 1, 1, true"
    })
    void aStepThatMustSettleMayCrossOnlyConstraintsNearby(Goal goal, double bound, double rowBound, boolean solves) {
        Case problem = Case.from(0, 0)
                .minimize(x -> x[0].plus(-5).squared().plus(x[1].plus(-5).squared()))
                .bound(0, -9, bound)
                .row(-Case.OPEN, x -> x[1], rowBound);
        AtStart solve = new AtStart(problem, "");
        QuadraticProgram program = solve.model.ofObjective(10, false, goal);

        assertThat(new WorkingSetSolver(program, solve.system).solve(program, solve.step.solution, 3, 0))
                .isEqualTo(solves);
    }
}
