package io.sqp4j.core.cases;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.core.run.Rule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that users of other solvers report, and the textbook ones; with all derivatives, the first, and none. */
@ParameterizedClass(name = "derivatives up to order {0}")
@ValueSource(ints = {2, 1, 0})
class HardCasesTest {
    @Parameter
    int order;

    private Result solve(Case problem) {
        return problem.supplyingUpTo(order).solve("");
    }

    private Result assertOptimalAt(Case problem, double... x) {
        Result result = solve(problem);
        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(x, within(1e-5));
        return result;
    }

    @Test
    void curvatureComesFromTheConstraint() {
        Result result = solve(Case.from(1.1, 0.1)
                .minimize(x -> x[0].plus(x[1].squared().times(0.5)).times(-1))
                .row(1, Case::squaredNorm, 1));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(-1, within(1e-6));
        // The minimum is quartic, so the tolerance fixes y only to its cube root.
        assertThat(result.point()).containsExactly(new double[] {1, 0}, within(2e-2));
    }

    @Test
    void inconsistentLinearization() {
        Result result = solve(Case.from(1)
                .minimize(Case::squaredNorm)
                .row(-OPEN, x -> x[0], 1)
                .row(4, Case::squaredNorm, OPEN));
        assertThat(result.status()).isIn(Status.OPTIMAL, Status.INFEASIBLE);
        // The violation has a local minimum at 2.
        assertThat(result.point()[0]).isCloseTo(result.status() == Status.OPTIMAL ? -2 : 2, within(1e-5));
    }

    @Test
    void maratosEffect() {
        Result result = assertOptimalAt(Case.maratos(0.1), 1, 0);
        assertThat(result.multipliers()[0]).isCloseTo(1.5, within(1e-5));
        assertThat(result.iterations()).isLessThanOrEqualTo(7);
    }

    @Test
    void infeasibleNamesItsRows() {
        Result result = solve(Case.from(1, 2)
                .minimize(Case::squaredNorm)
                .row(1, x -> x[0].plus(x[1]), 1)
                .row(2, x -> x[0], OPEN)
                .row(0, x -> x[1], OPEN));
        assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(result.violations().stream()
                        .mapToDouble(row -> Math.abs(row.amount()))
                        .sum())
                .isCloseTo(1, within(1e-5));
        assertThat(result.message()).contains(result.violations().get(0).name());
    }

    @Test
    void infeasibleIsNotAFailure() {
        Case problem =
                Case.from(0, 0).row(0, x -> x[1].minus(x[0].exp()), 0).row(0, x -> x[0].minus(x[1].squared()), 0);
        assertThat(solve(problem).status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void leavesAMaximum() {
        Result result = solve(Case.from(6.5 * Math.PI).minimize(x -> x[0].sin()));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(-1, within(1e-9));
    }

    @Test
    void leavesASaddleThatSymmetryLeadsTo() {
        Result result = solve(Case.from(1, 0)
                .minimize(x -> x[0].squared().plus(x[1].squared().plus(-1).squared())));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(0, within(1e-9));
    }

    @Test
    void leavesAMaximumThatOnlyTheConstraintCurves() {
        assertOptimalAt(Case.from(1, 0).minimize(x -> x[0]).row(1, Case::squaredNorm, 1), -1, 0);
    }

    @Test
    void leavesAMaximumWhateverTheObjectivesUnits() {
        Result tiny = solve(
                Case.from(0).minimize(x -> x[0].squared().plus(-1).squared().times(1e-7)));
        assertThat(Math.abs(tiny.point()[0])).isCloseTo(1, within(1e-3));
        Result offset = solve(
                Case.from(0).minimize(x -> x[0].squared().plus(-1).squared().plus(1e8)));
        assertThat(Math.abs(offset.point()[0])).isCloseTo(1, within(1e-3));
    }

    @Test
    void aHugeGradientThatARowAbsorbsHidesNothing() {
        Result result = solve(Case.from(0, 0, 0)
                .minimize(x -> x[0].times(1e10).plus(x[1].plus(-2).squared()))
                .row(0, x -> x[0].minus(x[2].squared()), OPEN));
        assertThat(result.point()[1]).as("%s", result).isCloseTo(2, within(1e-2));
    }

    @Test
    void aPoleOnABoundIsNoOptimum() {
        assertThat(solve(Case.from(1).minimize(x -> x[0].log()).bound(0, 0, OPEN))
                        .status())
                .isNotEqualTo(Status.OPTIMAL);
    }

    @Test
    void aLinearRowInTinyUnitsCounts() {
        Case problem = Case.from(0).minimize(Case::squaredNorm).row(1e-9, x -> x[0].times(1e-9), OPEN);
        assertOptimalAt(problem.withLinearRows(), 1);
    }

    @Test
    void multipliersDoNotLagForEver() {
        Result result = solve(Case.from(1).minimize(x -> x[0]).row(0, Case::squaredNorm, 0));
        assertThat(result.point()[0]).isCloseTo(0, within(1e-3));
        assertThat(result.iterations()).as("%s", result).isLessThan(100);
    }

    @Test
    void startOutsideTheBounds() {
        assertOptimalAt(Case.from(10).minimize(x -> x[0].plus(-1).squared()).bound(0, -OPEN, 0), 0);
    }

    @Test
    void neverCallsOutsideTheBounds() {
        double tight = 0.1 + 1e-11;
        Case problem = Case.from(0.3, 0.1, 0.7, 1.0 / 3)
                .minimize(x -> x[0].exp().minus(x[1]).minus(x[2].times(x[3])))
                .row(-OPEN, Case::squaredNorm, 9)
                .bound(0, 0.1, 0.3)
                .bound(1, 0.1, tight)
                .bound(2, 0.7, Math.nextUp(0.7))
                .bound(3, -0.1, 0.7);
        Result result = solve(problem);
        assertThat(result.status()).as("%s", result).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(new double[] {0.1, tight, 0.7, 0.7}, within(1e-9));
    }

    @Test
    void stuckOnABound() {
        assertOptimalAt(
                Case.from(0, 0.5).minimize(Case::squaredNorm).bound(0, 0, 1).bound(1, 0, 1), 0, 0);
    }

    @Test
    void theSameEqualityTwice() {
        Case problem = Case.hs071()
                .row(40, Case::squaredNorm, 40)
                .row(120, x -> Case.squaredNorm(x).times(3), 120);
        assertOptimalAt(problem, solve(Case.hs071()).point());
    }

    @Test
    void moreEqualitiesThanVariables() {
        Case problem = Case.from(3, -2)
                .row(2, x -> x[0].plus(x[1]), 2)
                .row(0, x -> x[0].minus(x[1]), 0)
                .row(1, x -> x[0].times(x[1]), 1);
        assertOptimalAt(problem, 1, 1);
    }

    @Test
    void jacobianZeroAtTheStart() {
        assertOptimalAt(Case.from(0, 0).minimize(x -> x[0]).row(1, Case::squaredNorm, 1), -1, 0);
    }

    @Test
    void hugeGradient() {
        assertOptimalAt(Case.from(0).minimize(x -> x[0].times(-1e8)).bound(0, -1, 1), 1);
    }

    @Test
    void startIsAlreadyOptimal() {
        assertOptimalAt(
                Case.from(0)
                        .minimize(x -> x[0].plus(-150_000)
                                .squared()
                                .plus(x[0].plus(150_000).squared())),
                0);
    }

    @Test
    void infiniteGradientOnABound() {
        for (double start : new double[] {1, 0}) {
            Case root = Case.from(start).minimize(x -> x[0].sqrt()).bound(0, 0, OPEN);
            Result result = Rules.without(() -> assertOptimalAt(root, 0), Rule.CENTRAL_BARRIER);
            assertThat(result.objective()).isZero();
            assertThat(result.iterations()).isLessThanOrEqualTo(10);
        }
    }

    @Test
    void trialPointLeavesTheDomain() {
        assertOptimalAt(Case.from(20).minimize(x -> x[0].minus(x[0].log().times(2))), 2);
    }

    @Test
    void notANumberEverywhere() {
        Result result = solve(Case.from(1).minimize(x -> x[0].plus(Double.NaN)));
        assertThat(result.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(result.message()).contains("the objective is NaN");
    }

    /** The model cliff of the CUTE collection, whose gradient at the start is 1e10. */
    @Test
    void wildStart() {
        Result result = solve(Case.from(0, -1)
                .minimize(x -> x[0].times(0.01)
                        .plus(-0.03)
                        .squared()
                        .minus(x[0].minus(x[1]))
                        .plus(x[0].minus(x[1]).times(20).exp())));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(0.19978661, within(1e-7));
    }

    /** Problem 13 of Hock and Schittkowski. */
    @Test
    void noMultipliersExist() {
        Result result = solve(Case.from(-2, -2)
                .minimize(x -> x[0].plus(-2).squared().plus(x[1].squared()))
                .row(-OPEN, x -> x[0].plus(-1).squared().times(x[0].plus(-1)).plus(x[1]), 0)
                .bound(0, 0, OPEN)
                .bound(1, 0, OPEN));
        double[] x = result.point();
        assertThat(x).containsExactly(new double[] {1, 0}, within(1e-2));
        double force = 2 * (x[0] - 2) - result.multipliers()[0] * 3 * (x[0] - 1) * (x[0] - 1);
        assertThat(result.status()).isIn(Status.OPTIMAL, Status.REDUCED_ACCURACY, Status.STALLED);
        assertThat(result.status() != Status.OPTIMAL || Math.abs(force) <= 1e-5)
                .as("%s", result)
                .isTrue();
    }

    @Test
    void unbounded() {
        Result result = solve(Case.from(0, 0).minimize(x -> x[0].times(-1)).row(0, x -> x[1].minus(x[0].squared()), 0));
        assertThat(result.status()).as("%s", result).isEqualTo(Status.UNBOUNDED);
        assertThat(result.iterations()).isLessThanOrEqualTo(250);
    }

    @Test
    void signOfAMultiplier() {
        Result result =
                assertOptimalAt(Case.from(0).minimize(x -> x[0].times(-1)).row(-OPEN, x -> x[0], 2), 2);
        assertThat(result.multipliers()[0]).isCloseTo(-1, within(1e-6));
    }

    @Test
    void nothingToDo() {
        assertOptimalAt(Case.from(3, 4).minimize(Case::squaredNorm), 0, 0);
        assertOptimalAt(Case.from(3, 4), 3, 4);
        assertOptimalAt(Case.from(3).row(4, Case::squaredNorm, 4), 2);
        assertOptimalAt(
                Case.from(0)
                        .minimize(x -> x[0].exp())
                        .row(0, Case::squaredNorm, 9)
                        .bound(0, 2, 2),
                2);
    }
}
