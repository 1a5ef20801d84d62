package io.sqp4j.core.cases;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems on which a solver is tempted to call a wrong answer solved; with all derivatives, the first, and none. */
@ParameterizedClass(name = "derivatives up to order {0}")
@ValueSource(ints = {2, 1, 0})
class WrongAnswersTest {
    @Parameter
    int order;

    private Result solved(Case problem) {
        Result result = problem.supplyingUpTo(order).solve("");
        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        return result;
    }

    private void assertSolvedAt(Case problem, double... expected) {
        double[] x = solved(problem).point();
        for (int j = 0; j < x.length; j++) {
            assertThat(x[j]).as("x[%d]", j).isCloseTo(expected[j], withinPercentage(0.01));
        }
    }

    /** The straight way to (-½, 0) runs into the unit disc, at a saddle. */
    @ParameterizedTest
    @ValueSource(ints = {0, 9, 30, 160})
    void aSaddleBehindAnObstacle(int chained) {
        double[] start = new double[2 + (order == 2 ? chained : Math.min(chained, 20))];
        start[0] = 2;
        Case problem = Case.from(start)
                .minimize(x -> {
                    Jet sum = x[0].plus(0.5).squared().plus(x[1].squared());
                    for (int j = 2; j < x.length; j++) {
                        sum = sum.plus((j == 2 ? x[j].plus(-1) : x[j].minus(x[j - 1])).squared());
                    }
                    return sum;
                })
                .row(1, x -> x[0].squared().plus(x[1].squared()), OPEN);

        assertThat(solved(problem).objective()).isCloseTo(0.25, within(1e-6));
    }

    @Test
    void aSmallObjectiveInUnequalUnits() {
        assertSolvedAt(
                Case.from(0.001, 1)
                        .minimize(x -> x[0].times(1000)
                                .minus(x[1])
                                .squared()
                                .plus(x[1].plus(-2).squared())
                                .times(1e-8)),
                0.002,
                2);
    }

    @Test
    void aSmallTermBesideALargeOne() {
        assertSolvedAt(
                Case.from(0, 1)
                        .minimize(x -> x[0].plus(-1)
                                .squared()
                                .plus(x[1].plus(-2).squared().times(1e-8))),
                1,
                2);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1e-12, 1e9})
    void aFitToDataInAnyUnit(double amplitude) {
        Case fit = Case.from(1.3 * amplitude, 0.7)
                .minimize(x -> IntStream.range(0, 5)
                        .mapToObj(t -> x[0].times(x[1].inverse().times(-t).exp())
                                .plus(-amplitude * Math.exp(-t))
                                .squared())
                        .reduce(Jet::plus)
                        .orElseThrow());

        Result result = fit.supplyingUpTo(order).solve("");

        // Beside data of 1e9, differences cannot show that less than 1e-12 is left to gain.
        Status expected = order == 0 && amplitude > 1 ? Status.REDUCED_ACCURACY : Status.OPTIMAL;
        assertThat(result.status()).as("%s", result).isEqualTo(expected);
        assertThat(result.point()[0]).isCloseTo(amplitude, withinPercentage(0.01));
        assertThat(result.point()[1]).isCloseTo(1, withinPercentage(0.01));
    }

    @Test
    void aLargeVariableOnABoundOfZero() {
        Case problem = Case.from(0, 1)
                .minimize(x -> x[0].times(x[1])
                        .times(1e-9)
                        .plus(-1)
                        .squared()
                        .plus(x[1].plus(-1).squared()))
                .bound(0, 0, OPEN)
                .bound(1, 0, OPEN);

        assertSolvedAt(problem, 1e9, 1);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3e-7, 0})
    void aTinyVariable(double start) {
        assertSolvedAt(
                Case.from(start)
                        .minimize(x -> x[0].times(-1e7).exp().plus(-0.5).squared())
                        .bound(0, 0, OPEN),
                1e-7 * Math.log(2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e9, 0})
    void aHugeVariable(double start) {
        assertSolvedAt(
                Case.from(start)
                        .minimize(x -> x[0].times(1e-9).plus(-3).squared().plus(1)),
                3e9);
    }

    @Test
    void aVarianceCapInTinyUnits() {
        Case problem = Case.from(0.5, 0.5)
                .maximize(x -> x[0].times(0.1).plus(x[1].times(0.02)))
                .row(1, x -> x[0].plus(x[1]), 1)
                .row(-OPEN, x -> x[0].squared().times(9e-8).plus(x[1].squared().times(1e-8)), 1e-8)
                .bound(0, 0, OPEN)
                .bound(1, 0, OPEN);

        assertSolvedAt(problem, 0.2, 0.8);
    }

    @Test
    void aTinyCircleFromItsCentre() {
        assertSolvedAt(
                Case.from(0, 0).minimize(x -> x[0].plus(x[1])).row(2e-14, Case::squaredNorm, 2e-14), -1e-7, -1e-7);
    }

    @ParameterizedTest
    @CsvSource({"2, 30", "3, 30", "3, 1e8", "3, 1e-6", "5, 30"})
    void theDefaultStartIsTheWorstPoint(int factors, double budget) {
        Case problem = Case.from(new double[factors])
                .maximize(x -> Arrays.stream(x).reduce(Jet::times).orElseThrow())
                .row(-OPEN, x -> Arrays.stream(x).reduce(Jet::plus).orElseThrow(), budget);
        double[] equalParts = new double[factors];
        for (int j = 0; j < factors; j++) {
            problem.bound(j, 0, OPEN);
            equalParts[j] = budget / factors;
        }

        assertSolvedAt(problem, equalParts);
    }

    @Test
    void aFlatCornerThatOnlyASlackCanLeave() {
        Case problem = Case.from(0, 0, 0, 30)
                .maximize(x -> x[0].times(x[1]).times(x[2]))
                .row(30, x -> Arrays.stream(x).reduce(Jet::plus).orElseThrow(), 30);
        IntStream.range(0, 4).forEach(j -> problem.bound(j, 0, OPEN));

        assertThat(solved(problem).objective()).isCloseTo(1000, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void anInflectionIsNoMinimum(double start) {
        assertSolvedAt(
                Case.from(start).minimize(x -> x[0].squared().times(x[0])).bound(0, -2, 2), -2);
    }

    @Test
    void aWildStartDoesNotLoosenTheEnd() {
        assertSolvedAt(
                Case.from(40).minimize(x -> x[0].exp().minus(x[0].times(2)).times(1e-9)), Math.log(2));
    }

    @Test
    void aSlopeThatHugeCurvatureDwarfsIsNoSolution() {
        // The sum falls for ever along the cosines' troughs. Far out, their curvature dwarfs a variable's size.
        int n = 200;
        Model model = new Model();
        Variable[] x = model.variables("x", n);
        for (int j = 0; j < n; j++) {
            x[j].start((j + 1.0) / (n + 1));
        }
        model.minimize(Functions.sum(x)
                .plus(Functions.sum(
                        n - 2,
                        j -> Functions.cos(x[j + 1].times(2).minus(x[0]).minus(x[n - 1]))
                                .times(0.5))));

        assertThat(model.solve(Solver.create(Case.options("max-iterations=600")))
                        .status()
                        .isSolved())
                .isFalse();
    }

    @Test
    void aStartThatIsAllRoundOffIsNotFarFromInfinity() {
        // The least bound on five numbers that sum to zero.
        Case problem = Case.from(1e-30, -2e-30, 3e-31, 1e-29, -1e-30, 1e-28)
                .minimize(x -> x[5])
                .withLinearRows();
        for (int j = 0; j < 5; j++) {
            int own = j;
            problem.row(
                    0,
                    x -> x[5].minus(x[own].times(5))
                            .plus(x[0])
                            .plus(x[1])
                            .plus(x[2])
                            .plus(x[3])
                            .plus(x[4]),
                    OPEN);
        }

        Result result = problem.solve("");

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(0, within(1e-9));
    }
}
