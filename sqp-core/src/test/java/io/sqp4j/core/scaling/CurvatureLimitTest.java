package io.sqp4j.core.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.run.Budget;
import org.junit.jupiter.api.Test;

class CurvatureLimitTest {
    @Test
    void twoUnknownSizesShrinkAlikeIfTheirUnitsExceedTheLimit() {
        assertThat(limited(1e12, 0, 0)).containsExactly(1e-5, 1e-5);
        assertThat(limited(1, 0, 0)).containsExactly(0, 0);
    }

    @Test
    void anUnknownSizeTakesWhatAKnownOneLeaves() {
        assertThat(limited(10, 2, 0)).containsExactly(2, 5);
    }

    /** Applies a limit of 100 to a multiple of xy at 0. */
    private static double[] limited(double curvature, double... sizes) {
        SparseRows hessian = new SparseRows(2, new int[] {0, 1, 3}, new int[] {0, 0, 1});
        hessian.values[1] = curvature;
        new CurvatureLimit(new double[2], new Budget()).apply(hessian, 100, new double[2], sizes);
        return sizes;
    }
}
