package io.sqp4j.core.method.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.Progress.Kind;
import io.sqp4j.core.run.Rule;
import org.junit.jupiter.api.Test;

class LevenbergMarquardtTest {
    /** Rosenbrock's valley as two residuals, which vanish at (1, 1). */
    private static ProblemBuilder valley() {
        return Problem.builder(2).start(-1.2, 1).residuals(2, (x, r) -> {
            r[0] = 10 * (x[1] - x[0] * x[0]);
            r[1] = 1 - x[0];
        });
    }

    private static ProblemBuilder withJacobian(ProblemBuilder valley) {
        return valley.residualJacobian((x, values) -> {
            values[0] = -20 * x[0];
            values[1] = 10;
            values[2] = -1;
        });
    }

    private static Problem belowWall(double wall) {
        return withJacobian(valley())
                .constraints(new double[] {-Case.OPEN}, new double[] {wall}, (x, c) -> c[0] = x[0])
                .build();
    }

    /** Runs the method until it hands over, and returns how often it offered the same point with better derivatives. */
    private static int runToEnd(AtStart solve) {
        Method method = solve.methods.fit();
        method.begin();
        int sharpenings = 0;
        Progress next = method.next(Progress.READY);
        for (int k = 0; k < 100 && next.kind != Kind.HAND_OVER; k++) {
            double before = solve.iterate.current().objective;
            if (next.isAccepted()) {
                sharpenings++;
                solve.take(next);
                assertThat(solve.iterate.current().objective).isEqualTo(before);
                next = method.next(Progress.READY);
            } else {
                next = solve.iterate(method).get(1);
                assertThat(solve.iterate.current().objective).isLessThanOrEqualTo(before);
            }
        }
        assertThat(next.cause()).isEqualTo(Rule.END_OF_FIT);
        return sharpenings;
    }

    @Test
    void descendsToTheMinimumAndLeavesTheVerdictToTheLoop() {
        AtStart solve = new AtStart(withJacobian(valley()).build(), "");
        assertThat(runToEnd(solve)).isZero();
        assertThat(solve.iterate.current().x).containsExactly(new double[] {1, 1}, within(1e-8));
    }

    @Test
    void neverHandsOverWithRoughDifferences() {
        AtStart solve = new AtStart(valley().build(), "");
        assertThat(runToEnd(solve)).isEqualTo(1);
        assertThat(solve.iterate.current().x).containsExactly(new double[] {1, 1}, within(1e-7));
    }

    @Test
    void handsOverBeforeAStepBreaksAConstraint() {
        AtStart solve = new AtStart(belowWall(0.5), "");
        assertThat(solve.methods.fit().enter()).isEqualTo(Progress.READY);
        runToEnd(solve);
        assertThat(solve.iterate.current().x[0]).isStrictlyBetween(-1.2, 0.5);
    }

    @Test
    void declinesWhereAConstraintHasASay() {
        assertThat(new AtStart(belowWall(-2), "").methods.fit().enter().isDeadEnd())
                .isTrue();
        assertThat(new AtStart(belowWall(0.5), "", -1).methods.fit().enter().isDeadEnd())
                .isTrue();
    }
}
