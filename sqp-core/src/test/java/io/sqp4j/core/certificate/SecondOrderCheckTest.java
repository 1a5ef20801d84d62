package io.sqp4j.core.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Jet;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecondOrderCheckTest {
    /** Returns how many steps from a first-order start the check would have tried, if all were rejected. */
    private static int attemptsFrom(Case problem) {
        AtStart solve = new AtStart(problem, "");
        assertThat(solve.stoppingTest.isFirstOrder()).isTrue();
        SecondOrderCheck check = new SecondOrderCheck(solve.hessian, solve.system, solve.evaluator, solve.iterate);
        check.begin();
        int attempts = 0;
        boolean hasStep = solve.method
                .compute(1, false, Goal.NEGATIVE_CURVATURE, solve.step)
                .hasStep();
        while (hasStep && attempts < 100 && check.isWorthTrying(solve.step, 1)) {
            check.beforeAttempt(solve.step, 1, true);
            attempts++;
        }
        return attempts;
    }

    /** A diagonal quadratic at 0, whose curvatures crowd just above zero but for the last one. */
    private static Case quadratic(int order, double lastCurvature) {
        return Case.from(new double[order])
                .minimize(x -> IntStream.range(0, order)
                        .mapToObj(j -> x[j].squared().times(j == order - 1 ? lastCurvature : j == 0 ? 1 : 1e-6 * j))
                        .reduce(Jet::plus)
                        .orElseThrow());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 20, 200})
    void findsFaintNegativeCurvatureAtEverySizeAndNoneAtAMinimum(int order) {
        assertThat(attemptsFrom(quadratic(order, -1e-7))).isBetween(1, 99);
        assertThat(attemptsFrom(quadratic(order, 1e-7))).isZero();
        assertThat(attemptsFrom(quadratic(order, 0))).isZero();
    }

    @Test
    void seesALongValleyBehindASmallGradient() {
        assertThat(attemptsFrom(
                        Case.from(0).minimize(x -> x[0].plus(-0.5).squared().times(1e-7))))
                .isPositive();
    }
}
