package io.sqp4j.core.step;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.qp.QuadraticProgram;
import org.junit.jupiter.api.Test;

class TrustRadiusTest {
    private final TrustRadius radius = new TrustRadius();

    @Test
    void growsOnlyPastAStepThatItLimited() {
        double first = radius.value();
        radius.growPast(first / 2);
        assertThat(radius.value()).isEqualTo(first);
        radius.growPast(first);
        assertThat(radius.value()).isEqualTo(2 * first);
    }

    @Test
    void shrinksBelowTheStepThatFailedAndNeverGrowsByIt() {
        radius.shrink(1, 0.25);
        assertThat(radius.value()).isEqualTo(0.25);
        radius.shrink(100, 0.5);
        assertThat(radius.value()).isEqualTo(0.25);
    }

    @Test
    void isFirmFromAFailureUntilTwoGoodSteps() {
        assertThat(radius.isFirm()).isFalse();
        radius.shrink(1, 0.5);
        radius.growPast(0.5);
        assertThat(radius.isFirm()).isTrue();
        radius.growPast(0.5);
        assertThat(radius.isFirm()).isFalse();
    }

    @Test
    void aCautiousRadiusStaysFirm() {
        radius.startSmall();
        for (int k = 0; k < 100; k++) {
            radius.growPast(radius.value());
        }
        assertThat(radius.isFirm()).isTrue();
        assertThat(radius.value()).isEqualTo(QuadraticProgram.WIDE_OPEN);
    }

    @Test
    void runsOutOfRoomWhereAStepCannotChangeX() {
        radius.reset(true);
        int failures = 0;
        while (radius.hasRoom()) {
            radius.shrinkAfterFailure();
            failures++;
        }
        assertThat(failures).isLessThan(20);
        assertThat(1 + radius.value()).isEqualTo(1);
    }
}
