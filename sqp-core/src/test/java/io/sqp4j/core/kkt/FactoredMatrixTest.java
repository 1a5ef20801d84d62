package io.sqp4j.core.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.linalg.matrix.SparseRows;
import org.junit.jupiter.api.Test;

class FactoredMatrixTest {
    private final SparseRows lower = new SparseRows(2, new int[] {0, 1, 3}, new int[] {0, 0, 1});
    private final FactoredMatrix last = new FactoredMatrix();

    private boolean isNear(double first, double second) {
        return last.isNear(lower, new double[] {first, second}, 0, new double[] {0.1, 0});
    }

    @Test
    void onlyATinyGrowthOfTheDiagonalKeepsTheFactors() {
        assertThat(isNear(0, 0)).isFalse();
        last.note(lower, new double[] {1e-10, KktSystem.LEFT_OUT}, 0);
        assertThat(isNear(1e-10, KktSystem.LEFT_OUT)).isTrue();
        assertThat(isNear(5e-10, KktSystem.LEFT_OUT)).isTrue();
        assertThat(isNear(5e-9, KktSystem.LEFT_OUT)).isFalse();
        assertThat(isNear(0, KktSystem.LEFT_OUT)).isFalse();
        assertThat(isNear(1e-10, 0)).isFalse();
        assertThat(isNear(KktSystem.LEFT_OUT, KktSystem.LEFT_OUT)).isFalse();
    }

    @Test
    void aChangeOfSignsIsNoticed() {
        last.note(lower, new double[2], 0);
        lower.values[0] = -0.0;
        lower.values[1] = -0.0;
        assertThat(isNear(0, 0)).isFalse();
    }
}
