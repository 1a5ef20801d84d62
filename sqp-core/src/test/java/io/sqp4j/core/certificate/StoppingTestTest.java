package io.sqp4j.core.certificate;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoppingTestTest {
    /** Minimise (x - 2)² + y subject to x ≤ 1 as a row and y ≥ 0. The solution is (1, 0), with the multiplier -2. */
    private static AtStart at(double x0, double y0, double multiplier) {
        Case problem = Case.from(x0, y0)
                .minimize(x -> x[0].plus(-2).squared().plus(x[1]))
                .row(-OPEN, x -> x[0], 1)
                .bound(1, 0, OPEN);
        return new AtStart(problem, "", multiplier);
    }

    @Test
    void passesAKktPoint() {
        StoppingTest test = at(1, 0, -2).stoppingTest;

        assertThat(test.isFirstOrder()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "stationarity, 1, 0, -1.999",
        "feasibility, 1.00001, 0, -1.99998",
        "a row's complementarity, 0.999, 0, -2.002",
        "a bound's complementarity, 1, 0.00005, -2"
    })
    void refusesAPointThatBreaksOneCondition(String condition, double x, double y, double multiplier) {
        assertThat(at(x, y, multiplier).stoppingTest.isFirstOrder())
                .as(condition)
                .isFalse();
    }

    @Test
    void refusesAMultiplierOfTheWrongSign() {
        AtStart solve = new AtStart(Case.from(1).minimize(x -> x[0]).row(-OPEN, x -> x[0], 1), "", 1);

        assertThat(solve.stoppingTest.isFirstOrder()).isFalse();
    }

    @Test
    void askingAboutOtherMultipliersChangesNothing() {
        AtStart solve = at(1, 0, 0);
        double error = solve.stoppingTest.residuals().error();

        assertThat(solve.stoppingTest.isFirstOrderWith(new double[] {-2})).isTrue();
        assertThat(solve.stoppingTest.isImprovedBy(new double[] {-1})).isTrue();
        assertThat(solve.stoppingTest.isImprovedBy(new double[] {50})).isFalse();
        assertThat(solve.stoppingTest.residuals().error()).isEqualTo(error);
        assertThat(solve.iterate.multipliers()).containsExactly(0);
    }

    @Test
    void aHugeGradientOnABoundHidesNoOtherVariable() {
        Case problem =
                Case.from(0, 0).minimize(x -> x[0].times(1e12).plus(x[1])).bound(0, 0, OPEN);
        StoppingTest test = new AtStart(problem, "").stoppingTest;

        assertThat(test.residuals().reported.worst()).isLessThan(1e-11);
        assertThat(test.isFirstOrder()).isFalse();
    }

    @Test
    void aRowHoldsIfItsResidualIsRoundOffBesideItsTerms() {
        for (int ulps : new int[] {2, 2000}) {
            Case problem = Case.from(1e12, 1e12 + ulps * Math.ulp(1e12)).row(0, x -> x[0].minus(x[1]), 0);

            assertThat(new AtStart(problem, "").stoppingTest.isFeasible()).isEqualTo(ulps == 2);
        }
    }

    @Test
    void onlyAPointNearASolutionIsNearlyFirstOrder() {
        assertThat(at(1, 0, -1.9999).stoppingTest.isNearlyFirstOrder()).isTrue();
        assertThat(at(0.5, 0, 0).stoppingTest.isNearlyFirstOrder()).isFalse();
        assertThat(at(1.1, 0, -1.8).stoppingTest.isNearlyFirstOrder()).isFalse();
    }

    @Test
    void fruitlessStepsShowALimitOfAccuracy() {
        // In its natural size the objective's slope is negligible, but not in the user's units.
        Case steep = Case.from(1 + 1e-12).minimize(x -> x[0].plus(-1).squared().times(1e9));
        StoppingTest test = new AtStart(steep, "").scaled().stoppingTest;
        assertThat(test.isFirstOrder()).isFalse();
        for (int k = 0; k < 5; k++) {
            test.noteIteration(1e-12 * Math.pow(3, k), true);
        }

        assertThat(test.isFirstOrder()).as("while the steps grow").isFalse();
        for (int k = 0; k < 5; k++) {
            test.noteIteration(1e-3, true);
        }

        assertThat(test.isFirstOrder()).isTrue();
    }
}
