package io.sqp4j.core.method.restoration;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.RestorationTarget;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import org.junit.jupiter.api.Test;

class RestorationTest {
    private final AtStart solve = new AtStart(Case.from(0.6, 0.8).row(4, Case::squaredNorm, 4), "");
    private int departures;

    private Restoration begun(AtStart at, boolean isAccepted) {
        RestorationTarget target = new RestorationTarget() {
            @Override
            public void leaveForRestoration() {
                departures++;
            }

            @Override
            public boolean acceptsRestoredPoint() {
                return isAccepted;
            }
        };
        Restoration restoration = new Restoration(at.evaluator, at.iterate, at.subproblems, at.stoppingTest, target);
        restoration.begin();
        return restoration;
    }

    @Test
    void handsOverAtTheFirstPointThatItsTargetAccepts() {
        assertThat(solve.iterate(begun(solve, true)).get(1).cause()).isEqualTo(Rule.RESTORED);
        assertThat(solve.stoppingTest.isFeasible()).isFalse();
        assertThat(departures).isEqualTo(1);
    }

    @Test
    void aFeasiblePointThatIsRefusedAsksForARestartAndIsHandedOverAnyway() {
        Restoration restoration = begun(solve, false);
        Progress next = Progress.READY;
        for (int k = 0; k < 20 && next.kind == Progress.Kind.READY; k++) {
            assertThat(restoration.propose(Goal.MINIMUM)).isEqualTo(Progress.READY);
            next = solve.iterate(restoration).get(1);
        }
        assertThat(next.cause()).isEqualTo(Rule.BLOCKED_BY_FILTER);
        assertThat(restoration.propose(Goal.MINIMUM).cause()).isEqualTo(Rule.RESTORED);
    }

    @Test
    void turnsElasticWhereLeastSquaresCannotMove() {
        AtStart atMaximum = new AtStart(Case.from(0, 0).row(1, Case::squaredNorm, 1), "");
        atMaximum.iterate(begun(atMaximum, false));
        assertThat(Rules.names(atMaximum.statistics.trace.entries())).contains("elastic-restoration");
    }
}
