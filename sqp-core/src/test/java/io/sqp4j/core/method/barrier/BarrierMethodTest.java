package io.sqp4j.core.method.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.Progress.Kind;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BarrierMethodTest {
    private static Method begun(AtStart solve, boolean mayGiveUp) {
        Method method = new BarrierMethod(solve.evaluator, solve.iterate, solve.subproblems, solve.judge, mayGiveUp);
        solve.take(solve.withoutChange(() -> method.enter()));
        method.begin();
        return method;
    }

    /** Returns the first answer that is not to go on. */
    private static Progress runToEnd(AtStart solve, Method method) {
        for (int k = 0; k < 300; k++) {
            Progress next = solve.iterate(method).get(1);
            if (next.kind != Kind.READY) {
                return next;
            }
        }
        throw new AssertionError("the method never ended");
    }

    @Test
    void entersInsideTheBoundsOrDeclines() {
        AtStart inside = new AtStart(Case.from(0.5).minimize(x -> x[0]).bound(0, 0, 1), "");
        assertThat(inside.methods.barrier().enter()).isEqualTo(Progress.READY);

        AtStart onBound = new AtStart(Case.from(0).minimize(x -> x[0]).bound(0, 0, 1), "");
        assertThat(onBound.methods.barrier().enter()).isEqualTo(Progress.ACCEPTED);
        assertThat(onBound.iterate.trial().x).containsExactly(0.01);

        Case narrow =
                Case.from(0).minimize(x -> x[0].times(-1).plus(1e-3).sqrt()).bound(0, 0, 1);
        assertThat(new AtStart(narrow, "").methods.barrier().enter()).isEqualTo(Progress.UNDEFINED);
    }

    @Test
    void crossesOverAtAMinimumWithItsWorkingSet() {
        AtStart solve = new AtStart(Case.hs071(), "");
        Method method = begun(solve, true);
        assertThat(method.showsMinimum()).isFalse();
        assertThat(runToEnd(solve, method).cause()).isEqualTo(Rule.CROSSOVER);
        assertThat(solve.iterate.current().objective).isCloseTo(17.0140173, within(1e-6));

        solve.withoutChange(method::leave);
        assertThat(solve.step.solution.activity)
                .containsExactly(
                        Activity.LOWER, Activity.FREE, Activity.FREE, Activity.FREE, Activity.LOWER, Activity.LOWER);
    }

    @Test
    void aPresolvedRowHasItsMultiplierWhenThePointIsTested() {
        Case problem = Case.from(3)
                .minimize(x -> x[0].squared())
                .row(2, x -> x[0].times(2), Case.OPEN)
                .withLinearRows();
        AtStart solve = new AtStart(problem, "");
        runToEnd(solve, begun(solve, true));
        assertThat(Rules.names(solve.statistics.trace.entries())).contains("presolve");
        assertThat(solve.iterate.multipliers()[0]).isCloseTo(1, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"true, STUCK", "false, HAND_OVER"})
    void aDeadEndFarFromASolutionIsGivenUpOnlyIfThatIsAllowed(boolean mayGiveUp, Kind expected) {
        Case infeasible = Case.from(1, 1).minimize(x -> x[0]).row(-Case.OPEN, Case::squaredNorm, -1);
        AtStart solve = new AtStart(infeasible, "");
        assertThat(runToEnd(solve, begun(solve, mayGiveUp)).kind).isEqualTo(expected);
        assertThat(Rules.names(solve.statistics.trace.entries())).contains("barrier-restoration");
    }

    /** A chain that hangs: its objective is linear, so all curvature comes from the multipliers of its links. */
    @Test
    void multipliersOfZeroDoNotHoldUpAConvexProblem() {
        Model model = new Model();
        Variable[] x = model.variables("x", 12);
        Variable[] z = model.variables("z", 12);
        for (int k = 0; k < 12; k++) {
            x[k].start(k);
            if (k % 11 == 0) {
                x[k].bounds(k, k);
                z[k].bounds(0, 0);
            }
            if (k > 0) {
                model.subjectTo(x[k].minus(x[k - 1])
                        .squared()
                        .plus(z[k].minus(z[k - 1]).squared())
                        .atMost(3));
            }
        }
        model.minimize(Functions.sum(z));
        Result result = Solver.create(Options.defaults().with("step", "barrier"))
                .solve(model.compile().newProblem());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.iterations()).isLessThan(25);
    }

    /** Newton's step on √(1 + x²) overshoots by a factor of x², so every step is accepted, but only a little of it. */
    @Test
    void threeDeepCutsInARowCallTheWatchdog() {
        Case cones = Case.from(30, 21, 13)
                .minimize(x -> x[0].squared()
                        .plus(1)
                        .sqrt()
                        .plus(x[1].squared().plus(1).sqrt())
                        .plus(x[2].squared().plus(1).sqrt()));
        AtStart solve = new AtStart(cones, "");
        Method method = begun(solve, true);
        for (int step = 0; step < 3; step++) {
            assertThat(method.propose(Goal.MINIMUM).kind).isEqualTo(Kind.READY);
            assertThat(solve.iterate(method).get(0).isAccepted()).isTrue();
        }

        assertThat(method.propose(Goal.MINIMUM).cause()).isEqualTo(Rule.WATCHDOG);
        method.clearFilter();
        assertThat(method.propose(Goal.MINIMUM).kind).isEqualTo(Kind.READY);
    }
}
