package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.norm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Relaxation;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The least relaxation of a model with decisions. */
class NegotiableBoundsTest {
    private final Solver solver = Solver.create();
    private final Model m = new Model();

    @Test
    void aBinaryStaysBinaryButAFixedOneCanBeFreed() {
        Variable open = m.variable("open").binary();
        m.subjectTo("demand", open.times(0.3).atLeast(0.5));
        ModelProblem problem = m.compile().newProblem();
        Relaxation.Builder builder = Relaxation.builder(problem).variable("open", 1);

        assertThat(builder.find(solver).status()).isEqualTo(Status.INFEASIBLE);
        problem.setConstraintBounds("demand", 0.2, 1);
        problem.setVariableBounds("open", 0, 0);
        assertThat(builder.find(solver).best().orElseThrow().point()).containsExactly(1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e8})
    void theMoveOfANormOverLotsIsProved(double lot) {
        Variable[] x = m.variables("x", 2);
        for (Variable each : x) {
            each.bounds(0, 4 * lot).multipleOf(lot);
        }
        m.subjectTo(
                "tracking", norm(x[0].minus(1.3 * lot), x[1].minus(2.4 * lot)).atMost(0.1 * lot));

        Relaxation least = Relaxation.builder(m.compile().newProblem())
                .constraint("tracking", 1)
                .find(solver);

        assertThat(least.isProved()).isTrue();
        assertThat(least.cost()).isCloseTo(0.4 * lot, withinPercentage(0.1));
    }
}
