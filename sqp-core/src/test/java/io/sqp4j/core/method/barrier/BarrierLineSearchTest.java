package io.sqp4j.core.method.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.run.Rule;
import org.junit.jupiter.api.Test;

class BarrierLineSearchTest {
    private static final double MU = 1e-6;
    private static final double TO_BOUNDARY = 0.99;

    private AtStart solve;
    private BarrierLineSearch search;

    /** Leaves Newton's direction at the start. */
    private void begin(Case problem, double... multipliers) {
        solve = new AtStart(problem, "", multipliers);
        BarrierPoint point = new BarrierPoint(solve.evaluator);
        BarrierNewton newton = new BarrierNewton(solve.evaluator, solve.iterate, solve.model, solve.system, point);
        search = new BarrierLineSearch(solve.evaluator, solve.iterate, point, newton, solve.system);
        point.placeVariables(solve.iterate.current());
        point.placeSlacks(solve.iterate.current().constraints, newton.direction, newton.gradient);
        point.sides.limitDuals(MU, 1);
        newton.begin();
        search.begin(1, MU);
        newton.linearize(solve.iterate.multipliers());
        assertThat(newton.factor(0, 0) && newton.solve(MU)).isTrue();
    }

    private double length() {
        return solve.withoutChange(() -> search.search(MU, TO_BOUNDARY, false));
    }

    /** Newton's step on this function overshoots, from 2 to -8. */
    private static Case hyperbola() {
        return Case.from(2).minimize(x -> x[0].squared().plus(1).sqrt());
    }

    @Test
    void halvesAStepUntilItDescends() {
        begin(hyperbola());
        assertThat(length()).isEqualTo(0.25);
        assertThat(solve.iterate.trial().x[0]).isCloseTo(-0.5, within(1e-9));
    }

    @Test
    void aWatchdogTakesTheFullStepOnce() {
        begin(hyperbola());
        search.trustNextStep();
        assertThat(length()).isEqualTo(1);
        assertThat(length()).isEqualTo(0.25);
    }

    /** Newton's step on this row goes from x to -x³, and here raises the objective too. */
    private static Case overshootingRow(double start) {
        return Case.from(start)
                .minimize(x -> x[0])
                .row(0, x -> x[0].times(x[0].squared().plus(1).sqrt().inverse()), 0);
    }

    @Test
    void aFewStepsThatTheFilterRefusesAreTakenWhole() {
        begin(overshootingRow(-1.2));
        for (int step = 0; step < 8; step++) {
            length();
            assertThat(solve.iterate.trial().x[0]).isCloseTo(1.728, within(1e-6));
        }
        length();
        assertThat(solve.iterate.trial().x[0]).isLessThan(1.2);
    }

    @Test
    void noStepIsRelaxedThatMultipliesTheViolation() {
        begin(Case.from(0.05).minimize(x -> x[0]).row(1, x -> x[0].squared(), 1));
        length();
        assertThat(solve.iterate.trial().x[0]).isBetween(0.05, 1.5);
    }

    @Test
    void stopsShortOfABound() {
        begin(Case.from(1).minimize(x -> x[0].plus(3).squared()).bound(0, 0, Case.OPEN));
        length();
        assertThat(solve.iterate.trial().x[0]).isCloseTo(1 - TO_BOUNDARY, within(1e-9));
    }

    @Test
    void aCorrectionSavesTheFullStepOnACurvedRow() {
        begin(Case.maratos(0.1), 1.5);
        assertThat(length()).isEqualTo(1);
        double uncorrected = Rules.without(
                () -> {
                    begin(Case.maratos(0.1), 1.5);
                    return length();
                },
                Rule.SECOND_ORDER_CORRECTION);
        assertThat(uncorrected).isLessThan(1);
    }

    @Test
    void theLastBarrierProblemsDoNotGiveUpTheRowsForTheObjective() {
        Case circle = Case.from(0, 1).minimize(x -> x[0].times(-1)).row(1, Case::squaredNorm, 1);
        begin(circle, -0.05);
        search.trustNextStep();
        length();
        assertThat(solve.iterate.trial().constraints[0]).isGreaterThan(50);
        begin(circle, -0.05);
        search.finish();
        search.trustNextStep();
        assertThat(length()).isPositive();
        assertThat(solve.iterate.trial().constraints[0]).isLessThan(2);
    }

    @Test
    void restorationMayNotComeBackToThePointThatItLeft() {
        begin(Case.from(3, 0).minimize(x -> x[0].times(-1)).row(1, Case::squaredNorm, 1), -0.5);
        assertThat(search.acceptsRestoredPoint()).isTrue();
        search.leaveForRestoration();
        assertThat(search.acceptsRestoredPoint()).isFalse();
        solve.moveTo(2, 0);
        assertThat(search.acceptsRestoredPoint()).isTrue();
    }
}
