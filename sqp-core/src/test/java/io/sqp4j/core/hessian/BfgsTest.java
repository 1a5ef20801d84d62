package io.sqp4j.core.hessian;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BfgsTest {
    private static final int ORDER = 6;

    private final Random random = new Random(7);

    private double[] randomVector() {
        return random.doubles(ORDER, -1, 1).toArray();
    }

    private static double[] times(SecantMatrix secant, double[] x) {
        double[] product = new double[x.length];
        secant.write();
        secant.matrix.multiply(x, product);
        return product;
    }

    /** Gaussian elimination meets only positive pivots exactly if the matrix is positive definite. */
    private static void assertPositiveDefinite(SecantMatrix secant) {
        double[][] rows = new double[ORDER][ORDER];
        for (int i = 0; i < ORDER; i++) {
            rows[i][i] = 1;
            rows[i] = times(secant, rows[i]);
        }
        for (int i = 0; i < ORDER; i++) {
            assertThat(rows[i][i]).isPositive();
            for (int below = i + 1; below < ORDER; below++) {
                Vectors.addScaled(-rows[below][i] / rows[i][i], rows[i], rows[below]);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"damped", "skipping", "limited"})
    void everyUpdateMeetsTheSecantEquationAndStaysDefinite(String kind) {
        SecantMatrix secant =
                kind.equals("limited") ? new LimitedBfgs(ORDER, 3) : new DenseBfgs(ORDER, kind.equals("damped"));
        double[] first = randomVector();
        secant.update(first, first.clone());
        int negativePairs = 0;
        for (int round = 0; round < 20; round++) {
            double[] s = randomVector();
            double[] q = randomVector();
            Vectors.addScaled(0.3, s, q);
            double[] before = times(secant, s);
            double modelled = Vectors.dot(s, before);
            double seen = Vectors.dot(s, q);
            negativePairs += seen < 0 ? 1 : 0;
            boolean changed = secant.update(s, q.clone());
            double[] after = times(secant, s);
            if (seen >= (kind.equals("damped") ? 0.2 * modelled : 0)) {
                assertThat(after).containsExactly(q, within(1e-8));
            } else if (kind.equals("skipping")) {
                assertThat(changed).isFalse();
                assertThat(after).containsExactly(before);
            } else {
                double theta = 0.8 * modelled / (modelled - seen);
                double[] r = new double[ORDER];
                Arrays.setAll(r, j -> theta * q[j] + (1 - theta) * before[j]);
                assertThat(after).containsExactly(r, within(1e-8 * (1 + modelled)));
                assertThat(Vectors.dot(s, after) / modelled).isCloseTo(0.2, within(1e-8));
            }
            assertPositiveDefinite(secant);
        }
        assertThat(negativePairs).isBetween(2, 18);
    }

    @Test
    void theLimitedFormForgetsOldPairs() {
        LimitedBfgs veteran = new LimitedBfgs(ORDER, 2);
        LimitedBfgs novice = new LimitedBfgs(ORDER, 2);
        for (int round = 0; round < 5; round++) {
            double[] s = randomVector();
            double[] q = new double[ORDER];
            Arrays.setAll(q, j -> (j + 1) * s[j]);
            veteran.update(s, q.clone());
            if (round >= 3) {
                novice.update(s, q);
            }
        }
        double[] probe = randomVector();
        assertThat(times(veteran, probe)).containsExactly(times(novice, probe));
    }
}
