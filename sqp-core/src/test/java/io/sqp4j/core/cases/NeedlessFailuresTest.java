package io.sqp4j.core.cases;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Solvable problems on which a solver is tempted to give up, and others on which it must say promptly why it does. */
class NeedlessFailuresTest {
    private static final int PROMPTLY = 60;

    @ParameterizedTest
    @ValueSource(ints = {2, 1, 0})
    void xLogXWithABoundOfZero(int order) {
        Result result = Case.from(1, 1)
                .minimize(
                        x -> x[0].times(x[0].log().plus(50)).plus(x[1].plus(-5).squared()))
                .bound(0, 0, OPEN)
                .bound(1, 0, OPEN)
                .supplyingUpTo(order)
                .solve("");

        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {0, 5}, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({"2, 2", "1, 2", "0, 2", "2, 1", "0, 1"})
    void aRowSetsTheDomain(int order, double least) {
        Result result = Case.from(0)
                .minimize(x -> x[0].minus(x[0].plus(-1).log().times(2)))
                .row(least, x -> x[0], OPEN)
                .supplyingUpTo(order)
                .solve("");

        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(3 - 2 * Math.log(2), within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 0})
    void rowsOfSeveralVariablesSetTheDomainOfAnotherRow(int order) {
        Result result = Case.from(0, 0)
                .minimize(Case::squaredNorm)
                .row(
                        0,
                        x -> x[0].plus(x[1])
                                .plus(-10)
                                .log()
                                .plus(x[0].minus(x[1]).plus(-4).sqrt().times(0)),
                        OPEN)
                .row(10, x -> x[0].plus(x[1]), OPEN)
                .row(5, x -> x[0].minus(x[1]), OPEN)
                .supplyingUpTo(order)
                .solve("");

        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {8, 3}, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "10, 7", "2.5, -1.5"})
    void singlePrecision(double x0, double y0) {
        Result result = Solver.create()
                .solve(Problem.builder(2)
                        .start(x0, y0)
                        .minimize(x -> {
                            float p = (float) x[0] - 3;
                            float q = (float) x[1] + 1;
                            return p * p + 2 * q * q + p * q + 100;
                        })
                        .build());

        assertThat(result.status().isSolved()).as("%s", result).isTrue();
        assertThat(result.point()).containsExactly(new double[] {3, -1}, within(2e-3));
        assertThat(result.iterations()).isLessThan(PROMPTLY);
    }

    private static Result stalled(ProblemBuilder problem, String... words) {
        Result result = Solver.create().solve(problem.build());
        assertThat(result.status()).as("%s", result).isEqualTo(Status.STALLED);
        assertThat(result.iterations()).as("%s", result).isLessThan(PROMPTLY);
        assertThat(result.message()).contains(words);
        return result;
    }

    @Test
    void aWrongGradientIsNamed() {
        stalled(
                Problem.builder(1).start(1).minimize(x -> x[0] * x[0]).gradient((x, g) -> g[0] = -2 * x[0]),
                "wrong derivative",
                "the objective by x[0]",
                "-2.000",
                "give 2.000");
    }

    @Test
    void oneWrongEntryAmongRightOnesIsNamed() {
        ProblemBuilder problem = Problem.builder(3)
                .start(1, 1, 1)
                .minimize(x -> Math.pow(x[0] - 2, 2) + Math.exp(x[1]) + x[1] * x[1] + Math.pow(x[2] + x[0], 2))
                .gradient((x, g) -> {
                    g[0] = 2 * (x[0] - 2) + 2 * (x[2] + x[0]);
                    g[1] = Math.exp(x[1]) - 2 * x[1];
                    g[2] = 2 * (x[2] + x[0]);
                });

        stalled(problem, "wrong derivative", "by x[1]");
    }

    @Test
    void aWrongJacobianEntryIsNamed() {
        ProblemBuilder problem = Problem.builder(2)
                .start(2, 1)
                .minimize(x -> x[0] * x[0] + x[1] * x[1])
                .constraints(new double[] {9}, new double[] {9}, (x, c) -> c[0] = x[0] * x[1])
                .jacobian((x, values) -> {
                    values[0] = -x[1];
                    values[1] = -x[0];
                });

        stalled(problem, "wrong derivative", "constraint c[0]");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aKinkAtTheSolutionIsNamed(boolean hasGradient) {
        ProblemBuilder problem = Problem.builder(1).start(1).minimize(x -> Math.pow(x[0] - 0.3, 2) + Math.abs(x[0]));
        if (hasGradient) {
            problem.gradient((x, g) -> g[0] = 2 * (x[0] - 0.3) + Math.copySign(1, x[0]));
        }

        assertThat(stalled(problem, "kink", "x[0]").objective()).isCloseTo(0.09, within(1e-5));
    }

    @Test
    void aKinkInARowIsNamed() {
        ProblemBuilder problem = Problem.builder(2)
                .start(0.1, 0.1)
                .maximize(x -> 2 * x[0] + x[1])
                .constraints(new double[] {-OPEN}, new double[] {1}, (x, c) -> c[0] = Math.abs(x[0]) + Math.abs(x[1]));

        stalled(problem, "kink", "constraint c[0]", "x[1]");
    }

    @Test
    void heavyNoiseIsNamed() {
        stalled(
                Problem.builder(2)
                        .minimize(x -> Math.pow(x[0] - 1, 2)
                                + Math.pow(x[1] - 2, 2)
                                + 0.01 * new SplittableRandom(Arrays.hashCode(x)).nextGaussian()),
                "noise",
                "the objective");
    }
}
