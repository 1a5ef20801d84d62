package io.sqp4j.core.fit.residual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LossFormsTest {
    private static final Loss WELSCH = Loss.custom(2, (s, rho) -> {
        rho[0] = -Math.expm1(-s);
        rho[1] = Math.exp(-s);
        rho[2] = -rho[1];
    });

    static Stream<Loss> losses() {
        return Stream.of(Loss.squared(), Loss.huber(2), Loss.softL1(2), Loss.cauchy(2), Loss.tukey(2), WELSCH);
    }

    private static double[] at(Loss loss, double square) {
        double[] derivatives = new double[3];
        LossForms.evaluate(loss, square, derivatives);
        return derivatives;
    }

    @Test
    void theValuesAreThoseOfTheDefinitions() {
        assertThat(losses().mapToDouble(loss -> at(loss, 9)[0]).toArray())
                .containsExactly(
                        new double[] {
                            9, 8, 8 * (Math.sqrt(3.25) - 1), 4 * Math.log(3.25), 4.0 / 3, 4 * (1 - Math.exp(-2.25))
                        },
                        within(1e-14));
        assertThat(at(Loss.tukey(2), 1)[0]).isCloseTo(4.0 / 3 * (1 - 27.0 / 64), within(1e-15));
        assertThat(at(Loss.tukey(2), Double.POSITIVE_INFINITY)[0]).isNotFinite();
    }

    @ParameterizedTest
    @MethodSource("losses")
    void theDerivativesAreThoseOfTheValues(Loss loss) {
        for (double square : new double[] {0.01, 3, 5, 100}) {
            for (int order = 0; order < 2; order++) {
                double difference = (at(loss, square + 1e-5)[order] - at(loss, square - 1e-5)[order]) / 2e-5;
                assertThat(at(loss, square)[order + 1]).isCloseTo(difference, within(1e-8));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aLossSurvivesSerialisation(Loss loss) throws Exception {
        var bytes = new ByteArrayOutputStream();
        try (var out = new ObjectOutputStream(bytes)) {
            out.writeObject(loss);
        }
        Loss read = (Loss) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        assertThat(at(read, 7)).containsExactly(at(loss, 7));
    }

    @Test
    void aCustomLossMustBeginAsTheSquareAndNeverFall() {
        assertThatThrownBy(() -> Loss.custom(1, (s, rho) -> rho[1] = 0.5)).hasMessageContaining("slope 0.5 at 0");
        Loss falling = Loss.custom(1, (s, rho) -> rho[1] = 1 - s);
        assertThatThrownBy(() -> at(falling, 3))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("slope -2.0 at 3.0");
    }
}
