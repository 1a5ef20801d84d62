package io.sqp4j.core.hessian.convexify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.run.Budget;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShiftTest {
    /** Takes the lower triangle by rows. */
    private static SymmetricMatrix matrix(int order, double... lower) {
        SymmetricMatrix matrix =
                new SymmetricMatrix(EntryLayout.ofHessian(null, order).newMatrix());
        Vectors.copy(lower, matrix.lower.values);
        return matrix;
    }

    @Test
    void gershgorinBoundsTheEigenvalues() {
        GershgorinShift rule = new GershgorinShift(3);
        SymmetricMatrix indefinite = matrix(3, 1, 2, -1, 3, 4, 5);
        SymmetricMatrix dominant = matrix(3, 5, 1, 4, 2, -1, 7);
        assertThat(indefinite.gershgorinBound(new double[3])).isEqualTo(-7);
        assertThat(dominant.gershgorinBound(new double[3])).isEqualTo(2);
        assertThat(rule.of(indefinite, null)).isEqualTo(8);
        assertThat(rule.of(dominant, null)).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 17})
    void theEigenvalueShiftRaisesTheLeastEigenvalueToOne(int order) {
        // A reflection of diag(-3, -2, ...) has the same eigenvalues, and no zero entry.
        double[] v = new Random(order).doubles(order, 0.1, 1).toArray();
        Vectors.scale(Math.sqrt(2 / Vectors.dot(v, v)), v);
        SymmetricMatrix matrix = matrix(order);
        for (int i = 0; i < order; i++) {
            for (int j = 0; j <= i; j++) {
                for (int k = 0; k < order; k++) {
                    matrix.lower.values[matrix.lower.find(i, j)] +=
                            ((i == k ? 1 : 0) - v[i] * v[k]) * (k - 3) * ((j == k ? 1 : 0) - v[j] * v[k]);
                }
            }
        }
        EigenvalueShift rule = new EigenvalueShift(order, new Budget());
        assertThat(rule.of(matrix, null)).isCloseTo(4, within(1e-12));
        matrix.shift(5);
        assertThat(rule.of(matrix, null)).isZero();
        assertThat(rule.of(matrix(order), null)).isEqualTo(1);
    }

    @Test
    void theShareShrinksWhileStepsSucceedAndNeverPassesOne() {
        Shift rule = new FadingShift((hessian, point) -> 8);
        rule.noteStep(false);
        assertThat(rule.of(null, null)).isEqualTo(8);
        rule.noteStep(true);
        rule.noteStep(true);
        assertThat(rule.of(null, null)).isEqualTo(0.5);
        rule.noteStep(false);
        assertThat(rule.of(null, null)).isEqualTo(2);
    }
}
