package io.sqp4j.core.method.activeset;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.step.Step;
import org.junit.jupiter.api.Test;

class FilterAcceptanceTest {
    private AtStart solve;
    private FilterAcceptance acceptance;

    /** Stands at a point of: minimise x⁴ subject to y = 1. */
    private void standAt(double x0, double y0) {
        solve = new AtStart(
                Case.from(x0, y0).minimize(x -> x[0].squared().squared()).row(1, x -> x[1], 1), "");
        acceptance = new FilterAcceptance(solve.evaluator, solve.iterate);
        acceptance.begin();
    }

    /** Judges a trial point by what a step predicts. */
    private boolean accepts(Step step, double... trial) {
        solve.tryAt(trial);
        return acceptance.accepts(step);
    }

    @Test
    void anFTypeStepNeedsSufficientDecrease() {
        standAt(1, 1);
        Step step = solve.propose(-1.0 / 3, 0);

        assertThat(acceptance.meetsSwitchingCondition(step)).isTrue();
        assertThat(accepts(step, 2.0 / 3, 1)).isTrue();
        assertThat(accepts(step, 0.9999, 1)).isFalse();
    }

    @Test
    void anHTypeStepMayRaiseTheObjective() {
        standAt(1, 3);
        Step step = solve.propose(0.5, -1);

        assertThat(acceptance.meetsSwitchingCondition(step)).isFalse();
        assertThat(accepts(step, 1.5, 2)).isTrue();
        assertThat(accepts(step, 1.5, 3)).isFalse();
    }

    @Test
    void onlyAnHTypeStepBarsTheWayBack() {
        for (boolean isFType : new boolean[] {true, false}) {
            standAt(1, 1.5);
            acceptance.commit(solve.propose(isFType ? -1.0 / 3 : 1, -0.25));
            solve.moveTo(2, 1.25);

            assertThat(accepts(solve.propose(-2.0 / 3, 0), 1, 1.5)).isEqualTo(isFType);
        }
    }

    @Test
    void noObjectiveBuysAViolationAboveTheCeiling() {
        standAt(1, 1);

        assertThat(accepts(solve.propose(-1.0 / 3, 0), 0, 50)).isTrue();
        assertThat(accepts(solve.propose(-1.0 / 3, 0), 0, 500)).isFalse();
    }

    @Test
    void restorationMustEndWellAwayFromWhereItBegan() {
        standAt(1, 3);
        acceptance.leaveForRestoration();
        solve.moveTo(0, 2.9);
        assertThat(acceptance.acceptsRestoredPoint()).isFalse();
        solve.moveTo(5, 2);
        assertThat(acceptance.acceptsRestoredPoint()).isTrue();
    }

    @Test
    void theMeritRatioChargesForTheViolationThatAStepCauses() {
        standAt(1, 1);
        Step step = solve.propose(-1.0 / 3, 0);
        step.solution.multipliers[0] = 1;
        solve.tryAt(2.0 / 3, 1);
        assertThat(acceptance.meritRatio(step)).isGreaterThan(1);
        solve.tryAt(2.0 / 3, 2);
        assertThat(acceptance.meritRatio(step)).isNegative();
    }
}
