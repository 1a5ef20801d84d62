package io.sqp4j.core.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class JudgeTest {
    static Stream<Case> points() {
        return Stream.of(
                Case.hs071(),
                Case.hs071().supplyingUpTo(0),
                Case.from(0, 0).minimize(x -> x[0].squared().times(x[0]).plus(x[1].squared())));
    }

    @ParameterizedTest
    @MethodSource("points")
    void noQuestionChangesThePointTheMultipliersOrTheScale(Case problem) {
        AtStart solve = new AtStart(problem, "", 0.5, -0.2).scaled();
        Judge judge = solve.judge;
        List<Supplier<Object>> questions = List.of(
                judge::isMinimum,
                judge.certifier::judge,
                judge::leavesSaddle,
                judge::findsLowerPoint,
                judge::isNearMinimum,
                judge::suspectsFunctions,
                judge::diagnose,
                judge::doubtsMultipliers,
                () -> judge.rulesOut(0));
        for (Supplier<Object> question : questions) {
            assertThat(solve.withoutChange(question)).isEqualTo(solve.withoutChange(question));
        }
    }

    @Test
    void aLowerPointIsLeftAsTheTrial() {
        AtStart solve = new AtStart(Case.from(0).minimize(x -> x[0].squared().times(x[0])), "");
        assertThat(solve.withoutChange(solve.judge::findsLowerPoint)).isTrue();
        assertThat(solve.iterate.trial().objective).isNegative();
    }

    /** The minimum is 2, at (1, 1), with the multiplier 2. */
    private static Case convex(double... start) {
        return Case.from(start)
                .minimize(Case::squaredNorm)
                .row(2, x -> x[0].plus(x[1]), Case.OPEN)
                .bound(0, -5, 5)
                .bound(1, -5, 5);
    }

    private static double boundAt(Case problem, double multiplier) {
        AtStart solve = new AtStart(problem, "", multiplier);
        return new DualBound(solve.evaluator).at(solve.iterate.current(), solve.iterate.multipliers());
    }

    @Test
    void theDualBoundOfAConvexProblemNeverExceedsItsMinimumAndMeetsIt() {
        Random random = new Random(1);
        for (int k = 0; k < 200; k++) {
            Case anywhere = convex(1 + random.nextDouble(-1, 1), 1 + random.nextDouble(-1, 1));
            assertThat(boundAt(anywhere, random.nextDouble(-2, 6))).isLessThanOrEqualTo(2);
        }
        assertThat(boundAt(convex(1, 1), 2)).isEqualTo(2);
    }

    @Test
    void aSlopeAlongAnOpenVariableLeavesNoBound() {
        assertThat(boundAt(convex(1, 1.1).bound(1, -Case.OPEN, 5), 2)).isEqualTo(Double.NEGATIVE_INFINITY);
        assertThat(boundAt(convex(1, 1).bound(1, -Case.OPEN, Case.OPEN), 2)).isEqualTo(2);
    }

    @Test
    void anAttemptThatGoesOnFromADriftedPointStillDistrustsIt() {
        AtStart solve = new AtStart(Case.from(1, 0).row(1, x -> x[0].minus(x[1]), 1), "");
        solve.tryAt(1e15 + 1, 1e15);
        solve.iterate.moveToTrial();
        solve.iterate.remeasure();
        Divergence divergence = solve.judge.divergence;
        divergence.begin();
        assertThat(divergence.hasDrifted()).isTrue();
        divergence.forgetStart();
        divergence.begin();
        assertThat(divergence.hasDrifted()).isFalse();
    }

    @Test
    void roundOffFromADriftDoesNotExcuseARealViolation() {
        AtStart solve = new AtStart(Case.from(3, 0).row(3, x -> x[0].minus(x[1]), 3), "");
        for (double far : new double[] {1e12, 1e18}) {
            solve.tryAt(far + 3, far);
            solve.iterate.moveToTrial();
            assertThat(solve.judge.divergence.showsViolations()).isEqualTo(far + 3 == far);
        }
    }
}
