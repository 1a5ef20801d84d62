package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.oneNorm;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

    @Test
    void theCvarAtLevelZeroIsTheMeanForRoundedProbabilities() {
        m.minimize(m.cvar("risk", 0, constants(1, 2, 3), new double[] {0.3333333, 0.3333333, 0.3333333}));

        Solution solution = m.solve();

        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.objective()).isCloseTo(2, within(1e-7));
    }

    @Test
    void aSolutionBeyondABoundThatCountsAsNoneSaysSo() {
        Variable x = m.variable("x").bounds(0, 1e11);
        m.maximize(x);
        m.subjectTo("variance", x.squared().atMost(4e20));
        ModelProblem problem = m.compile().newProblem();

        assertThat(Solver.create().solve(problem).message())
                .contains("constraint variance is 1.0E22, beyond its bound 4.0E20");
        problem.setConstraintBounds("variance", 0, 1e30);
        assertThat(Solver.create().solve(problem).message()).doesNotContain("beyond");
    }

    /** The solution is (p, 2) less a step of 0.5 towards 0, so dx/dp = 1 - 2 / r³ and dy/dp = p / r³ with r = ‖(p, 2)‖. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theKinksOfASlackCapLeaveTheSensitivityRegular(boolean isEuclidean) {
        Variable x = m.variable("x");
        Variable y = m.variable("y");
        Parameter p = m.parameter("p", 1.5);
        Parameter scale = m.parameter("scale", 1);
        m.minimize(x.minus(p).squared().plus(y.minus(2).squared()).plus(norm(x, y)));
        m.subjectTo(
                "cap",
                (isEuclidean ? norm(x, y.minus(1)) : oneNorm(x, y)).times(scale).atMost(5));

        try (PreparedProblem prepared = Solver.create().prepare(m.compile().newProblem())) {
            prepared.solve();

            assertThat(prepared.sensitivity(0).caveats()).isEmpty();
            assertThat(prepared.sensitivity(0).point()).containsExactly(new double[] {0.872, 0.096}, within(1e-5));
            assertThat(prepared.sensitivity(1).point()).containsExactly(new double[] {0, 0}, within(1e-9));
        }
    }
}
