package io.sqp4j.core.method.activeset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.Progress.Kind;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.Step;
import org.junit.jupiter.api.Test;

class ActiveSetMethodTest {
    private static Case bowl(double... start) {
        return Case.from(start)
                .minimize(x -> x[0].squared())
                .row(1, x -> x[0], Case.OPEN)
                .withLinearRows();
    }

    /** The method with a subproblem that always fails. */
    private static Method failing(AtStart solve) {
        StepMethod none = new StepMethod() {
            @Override
            public Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step) {
                return Outcome.FAILED;
            }

            @Override
            public boolean correct(Step tried, Point reached, Step corrected) {
                return false;
            }
        };
        return new ActiveSetMethod(
                solve.evaluator, solve.iterate, solve.subproblems, none, solve.globalization, solve.judge);
    }

    @Test
    void anAcceptedStepComesWithItsMultipliers() {
        AtStart solve = new AtStart(bowl(3), "");
        Method method = solve.methods.activeSet();
        assertThat(solve.withoutChange(() -> method.propose(Goal.MINIMUM))).isEqualTo(Progress.READY);
        assertThat(solve.iterate(method))
                .extracting(progress -> progress.kind)
                .containsExactly(Kind.ACCEPTED, Kind.READY);
        assertThat(solve.iterate.current().x[0]).isCloseTo(1, within(1e-12));
        assertThat(solve.iterate.multipliers()[0]).isCloseTo(2, within(1e-12));
    }

    @Test
    void multipliersThatShowASolutionAreOfferedWithoutAStep() {
        AtStart solve = new AtStart(bowl(1), "");
        Progress proposal = solve.withoutChange(() -> solve.methods.activeSet().propose(Goal.MINIMUM));
        assertThat(proposal.kind).isEqualTo(Kind.STATIONARY);
        assertThat(proposal.duals.multipliers[0]).isCloseTo(2, within(1e-12));
    }

    @Test
    void roughDifferencesSupportNoVerdict() {
        AtStart solve = new AtStart(bowl(1).supplyingUpTo(0), "", 2);
        assertThat(solve.methods.activeSet().propose(Goal.MINIMUM).kind).isEqualTo(Kind.UNVERIFIED);
    }

    @Test
    void aSaddleIsWorthAStep() {
        AtStart solve =
                new AtStart(Case.from(0).minimize(x -> x[0].squared().times(-1)).bound(0, -1, 1), "");
        assertThat(solve.methods.activeSet().propose(Goal.NEGATIVE_CURVATURE).kind)
                .isEqualTo(Kind.READY);
    }

    @Test
    void withoutAStepAnInfeasiblePointGoesToRestorationUnlessItIsOnTrial() {
        Method method = failing(new AtStart(bowl(0), ""));
        assertThat(method.propose(Goal.MINIMUM).cause()).isEqualTo(Rule.RESTORATION);
        assertThat(method.propose(Goal.SETTLED_MINIMUM).kind).isEqualTo(Kind.TOO_COSTLY);
    }

    @Test
    void withoutAStepAFeasiblePointShrinksTheRadius() {
        AtStart solve = new AtStart(bowl(3), "");
        Method method = failing(solve);
        double before = solve.radius.value();
        assertThat(method.propose(Goal.MINIMUM)).isEqualTo(Progress.READY);
        assertThat(solve.iterate(method).get(0)).isEqualTo(Progress.REJECTED);
        assertThat(solve.radius.value()).isLessThan(before);
    }

    @Test
    void onlyFullStepsAskForMultipliersToStartWith() {
        assertThat(new AtStart(Case.maratos(0.1), "").methods.activeSet().enter().duals)
                .isNull();
        Progress entry = new AtStart(Case.maratos(0.1), "globalization=none")
                .methods
                .activeSet()
                .enter();
        assertThat(entry.duals.multipliers[0]).isCloseTo(1.5, within(0.01));
    }
}
