package io.sqp4j.core.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Jet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConvexityTest {
    /** Judges (x₀ + x₁ + x₂)² less a multiple of x₂², whose Hessian is not diagonally dominant, beside a linear x₃. */
    private static boolean holds(double concavity, String options) {
        Case problem = Case.from(1, 1, 1, 1)
                .minimize(x -> {
                    Jet sum = x[0].plus(x[1]).plus(x[2]);
                    return sum.times(sum)
                            .minus(x[2].times(x[2]).times(concavity))
                            .plus(x[3]);
                })
                .row(0, x -> x[0].minus(x[3]), 0);
        AtStart solve = new AtStart(problem, options);
        return new Convexity(solve.model.hessianOfLagrangian(), solve.system).holds(solve.iterate.current().jacobian);
    }

    @ParameterizedTest
    @ValueSource(strings = {"kkt=dense", "kkt=sparse"})
    void provesASingularConvexHessianAndNoSlightlyConcaveOne(String options) {
        assertThat(holds(0, options)).isTrue();
        assertThat(holds(1e-7, options)).isFalse();
        assertThat(holds(2, options)).isFalse();
    }
}
