package io.sqp4j.core.qp.strategy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.Statistics;
import org.junit.jupiter.api.Test;

class ShiftedNewtonTest {
    /** Returns the size of the step, in radii, towards a far minimum on a row that lies at a distance. */
    private static double radiiTaken(double distance, boolean radiusIsFirm) {
        AtStart solve = new AtStart(
                Case.from(0, 0, 0)
                        .minimize(x -> x[0].plus(-1e9)
                                .squared()
                                .times(1e-6)
                                .plus(x[1].plus(-1e6).squared()))
                        .row(distance, x -> x[2], distance),
                "");
        QuadraticProgram program = solve.model.ofObjective(1, radiusIsFirm, Goal.MINIMUM);
        ShiftedNewton newton = new ShiftedNewton(new WorkingSetSolver(program, solve.system), new Statistics().trace);
        return newton.solve(program, solve.step.solution, 3) ? program.sizeOf(solve.step.direction()) : Double.NaN;
    }

    @Test
    void aGuessedRadiusIsOverruledOnlyOnce() {
        assertThat(radiiTaken(2000, false)).isBetween(2.0, 100.0001);
    }

    @Test
    void aFirmRadiusIsNeverOverruled() {
        assertThat(radiiTaken(200, true)).isCloseTo(1, within(1e-9));
    }
}
