package io.sqp4j.core.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Problem;
import io.sqp4j.core.assembly.AtStart;
import org.junit.jupiter.api.Test;

class StallDiagnosisTest {
    /** The row is x₀ - 1 at x₀ = 1, and the problem says that x₁ has some slope in it. */
    private static Ending explain(double claimedSlope) {
        Problem problem = Problem.builder(2)
                .start(1, 1)
                .minimize(x -> x[1])
                .gradient((x, g) -> g[1] = 1)
                .constraints(new double[] {0}, new double[] {0}, (x, c) -> c[0] = x[0] - 1)
                .jacobian((x, values) -> {
                    values[0] = 1;
                    values[1] = claimedSlope;
                })
                .build();
        AtStart solve = new AtStart(problem, "");
        return new StallDiagnosis(solve.evaluator).explain(solve.iterate.current(), new double[2], true);
    }

    @Test
    void aDerivativeIsBlamedOnlyIfItsErrorCanMatter() {
        assertThat(explain(1e-3).reason()).contains("wrong derivative", "x[1]");
        assertThat(explain(1e-24)).isNull();
    }
}
