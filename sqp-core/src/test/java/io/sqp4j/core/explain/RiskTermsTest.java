package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.max;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Constraint;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Spline;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RiskTermsTest {
    private final Model m = new Model();

    @Test
    void theCvarIsTheMeanOfTheWorstLosses() {
        Random random = new Random(1);
        Variable share = m.variable("share").bounds(0, 1);
        Expression[] losses = new Expression[50];
        Arrays.setAll(
                losses,
                i -> share.times(random.nextGaussian())
                        .plus(constant(1).minus(share).times(random.nextGaussian())));
        m.minimize(m.cvar("risk", 0.9, losses));

        Solution solution = m.solve();

        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        double tail = Arrays.stream(solution.values(losses))
                .sorted()
                .skip(45)
                .average()
                .orElseThrow();
        assertThat(solution.objective()).isCloseTo(tail, within(1e-6));
        assertThatThrownBy(() -> m.cvar("risk", 95, losses)).hasMessageContaining("level of CVaR risk is 95.0");
        assertThatThrownBy(() -> m.cvar("risk", 0.9, losses, new double[50])).hasMessageContaining("add up to 0.0");
    }

    @Test
    void aCaveatNamesTheUsersRowAndNoHiddenOne() {
        Variable x = m.variable("x").start(1);
        Variable y = m.variable("y").start(-1);
        Parameter p = m.parameter("p", 1);
        m.minimize(x.minus(p).squared().plus(max(x, 0).times(2)).plus(y.squared()));
        Constraint cap = m.subjectTo("cap", y.atMost(0));
        ModelProblem problem = m.compile().newProblem();

        try (PreparedProblem prepared =
                Solver.create(Options.defaults().with(Option.TOLERANCE, 1e-10)).prepare(problem)) {
            prepared.solve();
            assertThat(prepared.sensitivity(0).message()).startsWith("Constraint cap is active");
            problem.setConstraintBounds(cap, -5, 5);
            prepared.solve();
            assertThat(prepared.sensitivity(0).message())
                    .contains("a kink in the objective")
                    .doesNotContain("max");
        }
    }

    @Test
    void aSplineTooLargeForTheHeapIsRefusedWithItsSize() {
        double[] knots = IntStream.range(0, 200_000).asDoubleStream().toArray();
        double[][] table = new double[knots.length][];
        Arrays.fill(table, knots);

        assertThatThrownBy(() -> Spline.of(knots, knots, table))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("40000000000 values", "-Xmx");
    }
}
