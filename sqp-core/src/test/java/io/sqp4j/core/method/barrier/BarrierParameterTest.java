package io.sqp4j.core.method.barrier;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Options;
import io.sqp4j.core.problem.Tolerances;
import org.junit.jupiter.api.Test;

class BarrierParameterTest {
    private final BarrierParameter mu = new BarrierParameter(new Tolerances(Options.defaults()));

    @Test
    void staysUntilItsProblemIsNearlySolved() {
        mu.begin(1);
        double first = mu.value();
        mu.follow(100 * first);
        assertThat(mu.value()).isEqualTo(first);
        mu.follow(first);
        assertThat(mu.value()).isLessThan(first / 4);
    }

    @Test
    void fallsSuperlinearlyToAPositiveFloor() {
        mu.begin(1);
        for (int round = 0; round < 6; round++) {
            mu.follow(0);
        }
        assertThat(mu.isNegligible()).isTrue();
        double floor = mu.value();
        mu.follow(0);
        assertThat(mu.value()).isEqualTo(floor).isPositive();
    }

    @Test
    void aProbeLowersItButNeverRaisesIt() {
        mu.begin(1);
        double first = mu.value();
        mu.followProbe(100 * first, 100 * first);
        assertThat(mu.value()).isEqualTo(first);
        mu.followProbe(first, 0);
        assertThat(mu.value()).isBetween(first / 100, first / 2);
    }

    @Test
    void anAimThatCreepsDownIsNotChased() {
        mu.begin(1);
        assertThat(mu.aimsAt(1e-12)).isTrue();
        while (mu.canFall()) {
            mu.follow(0);
        }
        assertThat(mu.aimsAt(0.999e-12)).isFalse();
        assertThat(mu.aimsAt(1e-13)).isTrue();
    }

    @Test
    void theRowsStiffenAfterAFullStepThatLeavesThemUnmetAndYieldAgainInAJam() {
        var compliance = new RowCompliance();
        compliance.follow(0.01, 1);
        assertThat(compliance.factor()).isOne();
        compliance.follow(0.9, 1);
        assertThat(compliance.factor()).isLessThan(0.1);
        for (int step = 0; step < 5; step++) {
            compliance.follow(0.9, 1e-3);
        }
        assertThat(compliance.factor()).isOne();
    }

    @Test
    void waitsWhileTheHessianNeedsAShiftButNotForEver() {
        mu.begin(1);
        assertThat(mu.mayFall(0)).isTrue();
        int steps = 0;
        while (!mu.mayFall(1) && steps < 100) {
            steps = mu.countStep();
        }
        assertThat(steps).isBetween(10, 99);
    }
}
