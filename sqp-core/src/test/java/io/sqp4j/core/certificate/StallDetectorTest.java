package io.sqp4j.core.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StallDetectorTest {
    private final StallDetector stall = new StallDetector();

    /** Returns after how many of a thousand feasible points the detector speaks up, or -1. */
    private int stallsAfter(DoubleUnaryOperator objective, DoubleUnaryOperator residual) {
        stall.begin();
        for (int k = 0; k < 1000; k++) {
            stall.observe(objective.applyAsDouble(k), 0, residual.applyAsDouble(k));
            if (stall.isStalled()) {
                return k;
            }
        }
        return -1;
    }

    @Test
    void changesInTheLastDigitsAreNoProgress() {
        assertThat(stallsAfter(k -> 1 - 1e-15 * k, k -> 1)).isEqualTo(StallDetector.MOST_IDLE_ITERATIONS);
    }

    @Test
    void aFallingObjectiveOrResidualIsProgress() {
        assertThat(stallsAfter(k -> 1 - 1e-9 * k, k -> 1)).isEqualTo(-1);
        assertThat(stallsAfter(k -> 1, k -> Math.pow(0.95, k))).isEqualTo(-1);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 7, 40})
    void aCycleIsFoundWithinAFewTurns(int period) {
        assertThat(stallsAfter(k -> 1 + k % period, k -> 1)).isBetween(period, 7 * period);
    }

    @Test
    void aLongRunOfTinyStepsIsAStallThoughEachGains() {
        StallDetector creeping = new StallDetector();
        creeping.begin();
        for (int k = 1; k < 3 * StallDetector.MOST_TINY_STEPS; k++) {
            creeping.observe(1 - 1e-8 * k, 0, 1);
            creeping.noteStep(k == StallDetector.MOST_TINY_STEPS ? 1e-3 : 1e-11);
            assertThat(creeping.isStalled()).as("step %d", k).isEqualTo(k >= 2 * StallDetector.MOST_TINY_STEPS);
        }
    }
}
