package io.sqp4j.core.method.activeset;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Result.Count;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StepTheoryTest {

    /** The solution is (1, 1), where only the first row is active, with the multiplier -1. */
    private static Case nearSolution(double x0, double x1) {
        return Case.from(x0, x1)
                .minimize(x -> x[0].plus(-2).squared().plus(x[1].plus(-2).squared()))
                .row(-OPEN, Case::squaredNorm, 2)
                .row(-OPEN, x -> x[0].times(x[1]), 1.2)
                .bound(0, 0.8, OPEN);
    }

    @ParameterizedTest
    @CsvSource({"0.97, 0.99", "1.03, 1.01", "0.96, 1.05"})
    void theSubproblemIdentifiesTheActiveSet(double x0, double x1) {
        AtStart context = new AtStart(nearSolution(x0, x1), "step=inequality", -0.9, -0.1);
        assertThat(context.computeStep(1)).isEqualTo(Outcome.OPTIMAL);
        assertThat(context.step.solution.activity)
                .containsExactly(Activity.FREE, Activity.FREE, Activity.UPPER, Activity.FREE);
        assertThat(context.step.solution.multipliers).containsExactly(new double[] {-1, 0}, within(0.02));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1, 100})
    void theEstimateIdentifiesTheActiveSetWithOneSystem(double gamma) {
        // The row has a slack of 0.08 here, so only its multiplier can bring it in.
        AtStart context = new AtStart(nearSolution(0.97, 0.99), "step=equality equality-gamma=" + gamma, -0.9, 0);
        QpSolution solution = context.step.solution;
        solution.activity[2] = Activity.UPPER;
        solution.multipliers[0] = -0.9;
        StepMethod method = new EqualityStep(context.model, context.qpSolver, new Absent(), gamma);
        assertThat(method.compute(1, false, Goal.MINIMUM, context.step)).isEqualTo(Outcome.OPTIMAL);
        assertThat(solution.activity).containsExactly(Activity.FREE, Activity.FREE, Activity.UPPER, Activity.FREE);
        assertThat(solution.multipliers[1]).isZero();
        assertThat(solution.step).containsExactly(new double[] {0.03, 0.01}, within(2e-3));
        assertThat(context.statistics.get(Count.FACTORIZATIONS)).isEqualTo(1);
    }

    @Test
    void aCompositeStepExistsWhereThePlainProgramIsInconsistent() {
        Case problem = Case.from(0, 0).minimize(x -> x[1].plus(-5).squared()).row(3, x -> x[0], 3);
        double radius = 0.1;
        AtStart plain = new AtStart(problem, "");
        assertThat(plain.qpSolver.solve(plain.model.ofObjective(radius, false, Goal.MINIMUM), plain.step.solution))
                .isEqualTo(Outcome.INFEASIBLE);

        AtStart composite = new AtStart(problem, "step=composite");
        assertThat(composite.computeStep(radius)).isEqualTo(Outcome.PARTIAL);
        // The normal step has its share of the radius, and the tangential one all of it.
        assertThat(composite.step.direction()).containsExactly(new double[] {0.8 * radius, radius}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theFullStepNeedsTheCorrection(boolean searchesLine) {
        assertThat(takesFullStep(searchesLine, false)).isFalse();
        assertThat(takesFullStep(searchesLine, true)).isTrue();
    }

    private static boolean takesFullStep(boolean searchesLine, boolean corrects) {
        AtStart context = new AtStart(Case.maratos(0.1), "", 1.5);
        StepMethod correction = corrects ? context.method : new Absent();
        Globalization globalization = searchesLine
                ? new LineSearch(context.evaluator, context.iterate, correction, context.radius)
                : new FilterTrustRegion(context.evaluator, context.iterate, correction, context.radius, false);
        globalization.begin();
        assertThat(context.computeStep(globalization.radius())).isEqualTo(Outcome.OPTIMAL);
        return globalization.attempt(context.step) == Progress.ACCEPTED && context.step.solution.fraction == 1;
    }

    @Test
    void theInertiaShiftSeesOnlyCurvatureAlongTheConstraints() {
        Case saddle = Case.from(1, 1).minimize(x -> x[0].squared().minus(x[1].squared()));
        AtStart free = new AtStart(saddle, "convexify=inertia");
        assertThat(free.model.ofObjective(1, false, Goal.MINIMUM).hessian().diagonal(1))
                .isPositive();
        AtStart held = new AtStart(saddle.row(1, x -> x[1], 1), "convexify=inertia");
        assertThat(held.model.ofObjective(1, false, Goal.MINIMUM).hessian().diagonal(1))
                .isEqualTo(-2);
    }

    /** Has neither steps nor corrections. */
    private static final class Absent implements StepMethod {
        @Override
        public Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step) {
            return Outcome.FAILED;
        }

        @Override
        public boolean correct(Step tried, Point reached, Step corrected) {
            return false;
        }
    }
}
