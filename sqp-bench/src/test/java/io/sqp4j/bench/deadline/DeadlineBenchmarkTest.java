package io.sqp4j.bench.deadline;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.DerivativeCheck;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeadlineBenchmarkTest {
    @Test
    void theDenseProblemHasRightDerivatives() {
        assertThat(DerivativeCheck.of(new DenseProgram(9)).passed()).isTrue();
    }

    @Test
    void reportsStoppedSolvesAndLeavesTheThreadUninterrupted() {
        assertThat(new DeadlineBenchmark(List.of(1e-9)).onDense(200, "java")).contains("solves stopped", "largest");
        assertThat(Thread.interrupted()).isFalse();
    }
}
