package io.sqp4j.bench.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RateBenchmarkTest {
    @Test
    void checksEachBackEndAndRelatesItToThePlainCalls() throws InterruptedException {
        assertThat(new RateBenchmark(220, 1, List.of("java")).measure(1).lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("order 220"),
                        line -> assertThat(line).contains("of dgemm"),
                        line -> assertThat(line).startsWith("dgemm").contains(" 100% "),
                        line -> assertThat(line).startsWith("dsytrf").endsWith(" 1.00"),
                        line -> assertThat(line).startsWith("java, definite"),
                        line -> assertThat(line).startsWith("java, indefinite"));
    }
}
