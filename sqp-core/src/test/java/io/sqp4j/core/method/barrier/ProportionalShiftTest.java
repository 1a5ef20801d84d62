package io.sqp4j.core.method.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Options;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import org.junit.jupiter.api.Test;

/** H is diagonal of order 3, and there are no rows. */
class ProportionalShiftTest {
    private final SymmetricMatrix hessian =
            new SymmetricMatrix(new SparseRows(3, new int[] {0, 1, 2, 3}, new int[] {0, 1, 2}), 3);
    private final SparseRows jacobian = new SparseRows(3, new int[] {0}, new int[] {});
    private final Statistics statistics = new Statistics();
    private final Budget budget = new Budget();
    private final KktSystem system = new KktSystem(
            hessian,
            jacobian,
            new KktStorage(Options.defaults(), Backends.of(Options.defaults()), budget, statistics),
            statistics,
            budget);
    private final ProportionalShift shifted = new ProportionalShift(system, new Statistics().trace);

    private void begin(double[] diagonalOfH, double... barrierCurvatures) {
        Vectors.copy(diagonalOfH, hessian.lower.values);
        Vectors.copy(barrierCurvatures, system.diagonal);
        shifted.begin();
    }

    private double[] stepForUnitGradient() {
        double[] step = {1, 1, 1};
        system.solve(step, 1e-12);
        return step;
    }

    @Test
    void aStronglyCurvedVariableDoesNotHoldBackTheOthers() {
        begin(new double[] {-100, -1, 0}, 0, 0, 0);

        assertThat(shifted.factor(jacobian, 50, 100)).isFalse();
        assertThat(shifted.factor(jacobian, 200, 100)).isTrue();

        assertThat(stepForUnitGradient()).containsExactly(new double[] {0.01, 1, 5}, within(1e-9));
    }

    @Test
    void aFixedVariableHasNoSayInTheShares() {
        begin(new double[] {-1e6, -2, -1}, KktSystem.LEFT_OUT, 0, 1);

        assertThat(shifted.factor(jacobian, 4, 1)).isTrue();

        assertThat(stepForUnitGradient()).containsExactly(new double[] {0, 0.5, 0.5}, within(1e-9));
    }

    @Test
    void eachMatrixGetsItsOwnSharesAndAShiftCanBeTakenBack() {
        begin(new double[] {-100, -1, 0}, 0, 0, 0);
        shifted.factor(jacobian, 200, 100);
        begin(new double[] {1, 2, 4}, 1, 0, 0);

        shifted.factor(jacobian, 8, 1);
        assertThat(system.diagonal).containsExactly(3, 4, 8);
        shifted.factor(jacobian, 0, 1);
        assertThat(system.diagonal).containsExactly(1, 0, 0);
    }
}
