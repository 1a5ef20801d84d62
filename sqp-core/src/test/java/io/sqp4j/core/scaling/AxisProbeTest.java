package io.sqp4j.core.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import org.junit.jupiter.api.Test;

class AxisProbeTest {
    @Test
    void theResidualOfARowThatIsMetDoesNotHideAHugeSize() {
        Case problem = Case.from(1, 1 + 1e-15, 0)
                .minimize(x -> x[2].times(1e-9).plus(-1).squared())
                .row(0, x -> x[0].minus(x[1]).plus(x[2].times(1e-9)), 0);
        AtStart solve = new AtStart(problem, "");

        assertThat(new AxisProbe(solve.evaluator).sizeOf(solve.iterate.current(), 2))
                .isBetween(1e7, 1e10);
    }
}
