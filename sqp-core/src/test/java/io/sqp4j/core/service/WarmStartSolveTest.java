package io.sqp4j.core.service;

import static io.sqp4j.WarmStart.Activity.AT_LOWER;
import static io.sqp4j.WarmStart.Activity.AT_UPPER;
import static io.sqp4j.WarmStart.Activity.INACTIVE;
import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.OptimalControl;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WarmStartSolveTest {
    private final Solver solver = Solver.create();

    @Test
    void carriesASolutionToAnotherSolver() {
        WarmStart start = Case.hs071().solve("").warmStart();
        Result again = Solver.create(Case.options("hessian=bfgs")).solveFrom(Case.hs071(), start);

        assertThat(start.variableActivities()).containsExactly(AT_LOWER, INACTIVE, INACTIVE, INACTIVE);
        assertThat(start.constraintActivities()).containsExactly(AT_LOWER, AT_LOWER);
        assertThat(again.status()).isEqualTo(Status.OPTIMAL);
        assertThat(again.iterations()).isZero();
        assertThat(again.warmStart().constraintActivities()).isEqualTo(start.constraintActivities());
    }

    @Test
    void manyChangesOfTheActiveSetTurnToTheBarrierStepInTheSameAttempt() {
        Random random = new Random(1);
        Model model = new Model();
        Variable[] x = model.variables("x", 400);
        Parameter[] shifts =
                model.parameters("shift", random.doubles(x.length, -1, 1).toArray());
        for (int i = 1; i < x.length; i++) {
            model.subjectTo(x[i - 1].bounds(0, 1).squared().plus(x[i].squared()).atMost(0.5));
        }
        model.minimize(sum(x.length, i -> exp(x[i].minus(shifts[i])).minus(x[i].times(2))));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            prepared.solve();
            problem.setParameters("shift", random.doubles(x.length, -1, 1).toArray());
            Result warm = prepared.resolve();

            assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
            assertThat(warm.trace().toString()).contains("change-over").doesNotContain("barrier at", "active-set at");
            assertThat(warm.objective()).isCloseTo(solver.solve(problem).objective(), within(1e-4));
        }
    }

    @Test
    void keepsTheSignsOfAMaximum() {
        Case problem =
                Case.from(0, 0).maximize(x -> x[0].plus(x[1])).bound(0, 0, 0.5).row(-Case.OPEN, Case::squaredNorm, 1);
        Result first = solver.solve(problem);
        Result again =
                solver.solveFrom(problem, WarmStart.of(first.point(), first.multipliers(), first.boundMultipliers()));

        assertThat(first.warmStart().variableActivities()).containsExactly(AT_UPPER, INACTIVE);
        assertThat(first.warmStart().multipliers()).isEqualTo(first.multipliers());
        assertThat(again.iterations()).isZero();
    }

    @Test
    void theResultDoesNotDependOnEarlierSolves() {
        Chain chain = new Chain(60);
        WarmStart start = solver.solve(chain.newCase(0)).warmStart();
        try (PreparedProblem prepared = solver.prepare(chain.newCase(400))) {
            String first = Results.bits(prepared.resolveFrom(start));
            prepared.solve(iteration -> iteration.number() < 2);
            assertThat(Results.bits(prepared.resolveFrom(start))).isEqualTo(first);
        }
    }

    @Test
    void aShiftedWarmStartSavesWorkOverItsPointAlone() {
        OptimalControl task = new OptimalControl(80, 0.05);
        Variable angle = task.state("angle");
        Variable speed = task.state("speed").lowerBound(-0.5);
        Variable torque = task.control("torque").bounds(-9, 9);
        task.dynamics(
                new Variable[] {angle, speed}, speed, sin(angle).times(9.81).plus(torque));
        task.stageCost(angle.squared().times(10).plus(torque.squared().times(0.01)));
        ControlProblem problem = task.compile();
        problem.setState(1, 0);
        try (PreparedProblem prepared = solver.prepare(problem.problem())) {
            Result plan = prepared.solve();
            long warm = 0;
            long fromPoint = 0;
            for (int tick = 0; tick < 8; tick++) {
                WarmStart shifted = problem.shift(plan.warmStart());
                problem.setState(problem.trajectory(plan, angle)[1], problem.trajectory(plan, speed)[1]);
                Result other = prepared.solveFrom(shifted.point());
                plan = prepared.resolveFrom(shifted);
                assertThat(plan.objective()).isCloseTo(other.objective(), within(1e-5));
                warm += plan.count(Count.FACTORIZATIONS);
                fromPoint += other.count(Count.FACTORIZATIONS);
            }
            assertThat(warm).isLessThan(fromPoint);
        }
    }

    @Test
    void hasTheUsersShapeWhereTheSolverAddsHiddenVariables() {
        Model model = new Model();
        Variable[] x = model.variables("x", 2);
        model.minimize(x[0].minus(0.3).squared().plus(abs(x[0])).plus(x[1].squared()));
        model.subjectTo(x[1].atLeast(1));
        ModelProblem problem = model.compile().newProblem();
        WarmStart start = solver.solve(problem).warmStart();

        assertThat(List.of(start.variableCount(), start.constraintCount())).containsExactly(2, 1);
        assertThat(solver.solveFrom(problem, start).point()).containsExactly(new double[] {0, 1}, within(1e-9));
    }

    @Test
    void passesOverAWorkingSetThatIsWrong() {
        WarmStart wrong = WarmStart.of(new double[] {9, 5, 5, 1}, new double[] {-50, 3}, new double[4])
                .withWorkingSet(List.of(AT_UPPER, AT_UPPER, AT_LOWER, AT_UPPER), List.of(AT_UPPER, INACTIVE));
        assertThat(solver.solveFrom(Case.hs071(), wrong).status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void refusesAnotherShapeAndWhatIsNotFinite() {
        assertThatExceptionOfType(InvalidProblemException.class)
                .isThrownBy(
                        () -> solver.solveFrom(Case.hs071(), WarmStart.of(new double[4], new double[1], new double[4])))
                .withMessage("the warm start has 4 variables and 1 constraints, but the problem has 4 and 2");
        assertThatExceptionOfType(InvalidProblemException.class)
                .isThrownBy(() -> solver.solveFrom(
                        Case.hs071(), WarmStart.of(new double[4], new double[] {0, Double.NaN}, new double[4])))
                .withMessageContaining("the multiplier of constraint c[1] starts at NaN");
    }
}
