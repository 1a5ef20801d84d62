package io.sqp4j;

import static io.sqp4j.WarmStart.Activity.AT_LOWER;
import static io.sqp4j.WarmStart.Activity.AT_UPPER;
import static io.sqp4j.WarmStart.Activity.INACTIVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

class WarmStartTest {
    private final double[] point = {1, 2, 3, 4};
    private final WarmStart start = WarmStart.of(point, new double[] {5, 6}, new double[] {0, 0, 7, -8})
            .withWorkingSet(List.of(INACTIVE, INACTIVE, AT_LOWER, AT_UPPER), List.of(INACTIVE, AT_LOWER));

    @Test
    void aShiftMovesEveryPartAndRepeatsTheLastStage() {
        WarmStart expected = WarmStart.of(new double[] {3, 4, 3, 4}, new double[] {6, 6}, new double[] {7, -8, 7, -8})
                .withWorkingSet(List.of(AT_LOWER, AT_UPPER, AT_LOWER, AT_UPPER), List.of(AT_LOWER, AT_LOWER));
        assertThat(start.shifted(2, 1))
                .isEqualTo(expected)
                .hasSameHashCodeAs(expected)
                .isNotEqualTo(start);
    }

    @Test
    void sharesNoArray() {
        point[0] = 9;
        start.point()[1] = 9;
        assertThat(start.point()).containsExactly(1, 2, 3, 4);
    }

    @Test
    void refusesPartsThatDoNotFit() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> WarmStart.of(point, point, new double[3]))
                .withMessage("a warm start of 4 variables was given 3 bound multipliers");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> start.shifted(5, 1))
                .withMessageContaining("5 variables");
        assertThatIllegalArgumentException().isThrownBy(() -> start.withPoint(new double[1]));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> start.rearranged(new int[] {0}, new int[] {2}))
                .withMessageContaining("source 2 is out of range");
    }
}
