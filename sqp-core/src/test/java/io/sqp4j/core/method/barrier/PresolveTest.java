package io.sqp4j.core.method.barrier;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.model.Constraint;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PresolveTest {
    /** x₀ ≤ 1 as a row; x₁ + x₂ ≤ 0, which forces both to their bound of 0; and 2x₃ - x₁ = 1, which that leaves one variable. */
    private static Case reducible() {
        return Case.from(0, 1, 1, 0, 0)
                .minimize(x -> Case.squaredNorm(x)
                        .minus(x[0].times(6))
                        .minus(x[1].times(3))
                        .minus(x[2]))
                .bound(1, 0, 5)
                .bound(2, 0, 5)
                .row(-OPEN, x -> x[0].times(2), 2)
                .row(1, x -> x[3].times(2).minus(x[1]), 1)
                .row(-OPEN, x -> x[1].plus(x[2]), 0)
                .row(3, x -> x[0].plus(x[4]), OPEN)
                .withLinearRows();
    }

    @Test
    void takesOutRowsThatBoundsCanReplace() {
        Presolve presolve = presolved(reducible());

        assertThat(IntStream.range(0, 4).filter(presolve::isRemoved)).containsExactly(0, 1, 2);
        assertThat(presolve.upper).containsExactly(1, 0, 0, 0.5, OPEN);
        assertThat(presolve.lower).containsExactly(-OPEN, 0, 0, 0.5, -OPEN);
    }

    @Test
    void leavesARowThatCannotBeMet() {
        Case problem = Case.from(0)
                .minimize(x -> x[0])
                .bound(0, 0, 1)
                .row(2, x -> x[0], OPEN)
                .withLinearRows();

        assertThat(presolved(problem).isRemoved(0)).isFalse();
        assertThat(problem.solve("step=barrier").status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void theResultHasTheRowsMultipliersAndAWorkingSetToGoOnFrom() {
        Result result = reducible().solve("step=barrier");

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {1, 0, 0, 0.5, 2}, within(1e-6));
        assertThat(result.multipliers()).containsExactly(new double[] {-4, 0.5, -2.5, 4}, within(1e-5));
        assertThat(result.boundMultipliers()).containsExactly(new double[] {0, 0, 1.5, 0, 0}, within(1e-5));
        assertThat(Solver.create().solveFrom(reducible(), result.warmStart()).iterations())
                .isLessThanOrEqualTo(1);
    }

    @Test
    void followsBoundsThatChangeInAPreparedProblem() {
        Model model = new Model();
        Variable x = model.variable("x");
        Constraint cap = model.subjectTo(x.times(2).atMost(2));
        model.minimize(x.minus(3).squared());
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared =
                Solver.create(Case.options("step=barrier")).prepare(problem)) {
            assertThat(prepared.solve().point()[0]).isCloseTo(1, within(1e-6));
            problem.setConstraintBounds(cap, -OPEN, 4);
            Result loosened = prepared.solve();
            assertThat(loosened.point()[0]).isCloseTo(2, within(1e-6));
            assertThat(loosened.multipliers()[0]).isCloseTo(-1, within(1e-5));
        }
    }

    private static Presolve presolved(Case problem) {
        AtStart solve = new AtStart(problem, "");
        Presolve presolve = new Presolve(solve.evaluator);
        presolve.run(solve.iterate.current());
        return presolve;
    }
}
