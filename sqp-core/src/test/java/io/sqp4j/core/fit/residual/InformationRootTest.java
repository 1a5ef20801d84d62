package io.sqp4j.core.fit.residual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InformationRootTest {
    private static final int SIZE = 6;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3, 5, 6})
    void theRootGivesBackTheInformationAndItsRankInAnyUnits(int rank) {
        Random random = new Random(rank);
        for (int trial = 0; trial < 200; trial++) {
            double[] units = random.doubles(SIZE, -8, 8)
                    .map(power -> Math.pow(10, power))
                    .toArray();
            double[][] information = new double[SIZE][SIZE];
            for (int k = 0; k < rank; k++) {
                double[] v = random.doubles(SIZE, -1, 1).toArray();
                for (int entry = 0; entry < SIZE * SIZE; entry++) {
                    information[entry / SIZE][entry % SIZE] +=
                            (v[entry / SIZE] * units[entry / SIZE]) * (v[entry % SIZE] * units[entry % SIZE]);
                }
            }
            ResidualBlock block = ResidualBlock.of(information, Loss.squared());
            assertThat(IntStream.range(0, SIZE).filter(i -> block.root(i, i) != 0))
                    .hasSize(rank);
            for (int entry = 0; entry < SIZE * SIZE; entry++) {
                int i = entry / SIZE;
                int j = entry % SIZE;
                double product = IntStream.range(0, SIZE)
                        .mapToDouble(k -> block.root(k, i) * block.root(k, j))
                        .sum();
                assertThat(product).isCloseTo(information[i][j], within(1e-12 * units[i] * units[j]));
            }
        }
    }

    @Test
    void whatIsNoInformationIsRefused() {
        assertRefused("must be square", new double[] {1, 0});
        assertRefused("at least 1");
        assertRefused("NaN at (0, 0)", new double[] {Double.NaN});
        assertRefused("0.0 at (1, 0) and 0.5 at (0, 1)", new double[] {1, 0.5}, new double[] {0, 1});
        assertRefused("not positive semidefinite", new double[] {1, 2}, new double[] {2, 1});
        assertRefused("not positive semidefinite", new double[] {0, 1}, new double[] {1, 0});
        assertRefused("not positive semidefinite", new double[] {-1});
    }

    private static void assertRefused(String cause, double[]... information) {
        assertThatThrownBy(() -> ResidualBlock.of(information, Loss.squared()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining(cause);
    }
}
